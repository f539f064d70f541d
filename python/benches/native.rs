//! Does in Rust the work that `speed.py` does in Python, which starts this program.
//!
//! The argument is a folder with `counts` and `degrees`, as raw 64-bit floats. Each line of the input names a piece of work,
//! and is answered with the seconds that it took.

use std::hint::black_box;
use std::path::Path;
use std::time::Instant;

use popscope::{DataArray, Result, Run, Scene};

const CALLS: usize = 20_000;

fn floats_in(path: &Path) -> Vec<f64> {
    let bytes = std::fs::read(path).expect("speed.py has written the file");
    bytes.as_chunks().0.iter().map(|number| f64::from_ne_bytes(*number)).collect()
}

fn main() -> Result<()> {
    let Some(folder) = std::env::args().nth(1).filter(|folder| Path::new(folder).is_dir()) else {
        return Ok(());
    };
    let [counts, degrees] = ["counts", "degrees"].map(|name| floats_in(&Path::new(&folder).join(name)));
    for work in std::io::stdin().lines().map_while(std::io::Result::ok) {
        let mut run = Run::new(&Scene::load("attractor")?)?;
        let shape = vec![degrees.len(), counts.len() / degrees.len()];
        let arrays = [
            ("activity", DataArray::Numbers { shape, values: counts.clone() }),
            ("direction", degrees.clone().into()),
        ];
        let began = Instant::now();
        match work.as_str() {
            "advance" => (0..CALLS).try_for_each(|_| run.advance(0.001))?,
            "set" => (0..CALLS).try_for_each(|call| run.set([("azimuth", ((call % 180) as f64).into())]))?,
            "record" => drop(black_box(run.record(Some(20.0), Some(0.01), &[])?)),
            _ => {
                let roles = [
                    ("activity", "activity".into()),
                    ("direction", "direction".into()),
                    ("duration", 0.5.into()),
                ];
                black_box(
                    Run::new(&Scene::load("recordings")?.with_arrays("arrays", arrays)?.set(roles)?)?
                        .readouts()?,
                );
            }
        }
        println!("{}", began.elapsed().as_secs_f64());
    }
    Ok(())
}
