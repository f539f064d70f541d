//! What crosses between the simulation and the window survives being turned into bytes.

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::engine::View;
use crate::scene::PlainScene;
use crate::testing::{chosen_scenes, parse};
use crate::{Run, labs};

/// `value`, written as bytes and read back. The bytes are CBOR, because JSON has no NaN.
pub fn round_trip<T: Serialize + DeserializeOwned>(value: &T) -> T {
    let encode = |value: &T| {
        let mut bytes = Vec::new();
        ciborium::into_writer(value, &mut bytes).unwrap();
        bytes
    };
    let bytes = encode(value);
    let copy = ciborium::from_reader(bytes.as_slice()).unwrap();
    assert!(encode(&copy) == bytes);
    copy
}

#[test]
fn every_scene_comes_back_from_its_plain_form() {
    for (name, scene) in chosen_scenes() {
        let copy = round_trip(&PlainScene::new(scene.clone())).resolve().unwrap();
        assert!(
            copy.params == scene.params && copy.cues == scene.cues && copy.movers == scene.movers,
            "{name}"
        );
        assert_eq!(copy.to_toml("a.toml".as_ref()), scene.to_toml("a.toml".as_ref()));
    }
}

#[test]
#[cfg(feature = "cli")]
fn every_page_of_every_lab_paints_the_same_from_bytes() {
    use crate::plot::Theme;
    use crate::plot::export::{Cameras, OffscreenPainter};

    let paint =
        |snapshot: &_| OffscreenPainter::new([790, 600], Theme::Light).snapshot(snapshot, &Cameras::new());
    for lab in labs::all() {
        let mut run = Run::new(&crate::scene::presets::opening(lab)).unwrap();
        run.change(parse("lesion=[1,2]")).unwrap();
        run.advance_steps(30).unwrap();
        for page in run.simulation().pages() {
            let view = View { page: Some(page.title.to_owned()), focus: Some(0), ..View::default() };
            let snapshot = run.glance(&view);
            let copy = round_trip(&snapshot);
            assert!(copy.params.resolve().unwrap() == run.state.params);
            assert!(paint(&copy) == paint(&snapshot), "{}, {}", lab.name, page.title);
        }
    }
}
