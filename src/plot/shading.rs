//! Closed surfaces as lit meshes.

use egui::epaint::Vertex;
use egui::{Color32, Mesh, vec2};
use nalgebra::Vector3;

use super::projection::Projection;
use crate::figure::Surface;

/// The direction towards the light, as right, down and towards the viewer.
const LIGHT: Vector3<f32> = Vector3::new(-0.36, -0.48, 0.8);

/// The width over which a surface's outline fades, in points.
const FRINGE: f32 = 1.1;

/// The side of a surface that faces the viewer, and the depth of its middle. Below an `opacity` of 1 it is
/// glass, which is hardly shaded and thickens towards its rim.
pub fn mesh(
    surface: &Surface,
    projection: &Projection,
    colour_of: impl Fn(usize) -> Color32,
    opacity: f32,
) -> Option<(Mesh, f32)> {
    let located: Vec<_> = surface.vertices.iter().map(|vertex| projection.locate(vertex)).collect();
    if located.iter().any(|(position, depth)| !position.is_finite() || !depth.is_finite()) {
        return None;
    }
    let corner = |index: u32| {
        let (position, depth) = located[index as usize];
        Vector3::new(position.x, position.y, depth)
    };
    let mut normals = vec![Vector3::zeros(); located.len()];
    let mut faces = Vec::new();
    for triangle in &surface.triangles {
        let [a, b, c] = triangle.map(corner);
        let normal = (b - a).cross(&(c - a));
        triangle.iter().for_each(|index| normals[*index as usize] += normal);
        faces.push((a.z + b.z + c.z, normal.z, triangle));
    }
    // By the divergence theorem, this has the sign of normals that point outwards.
    let outwards: f32 = faces.iter().map(|(depth, facing, _)| depth * facing).sum();
    let mut is_behind = vec![false; located.len()];
    for (.., triangle) in faces.iter().filter(|(_, facing, _)| facing * outwards < 0.0) {
        triangle.iter().for_each(|index| is_behind[*index as usize] = true);
    }
    faces.retain(|(_, facing, _)| facing * outwards > 0.0);
    faces.sort_by(|(a, ..), (b, ..)| a.total_cmp(b));

    let vertex = |(index, normal): (usize, &Vector3<f32>)| {
        let normal = outwards.signum() * normal.try_normalize(0.0).unwrap_or(Vector3::z());
        let light = normal.dot(&LIGHT).max(0.0);
        let colour = if opacity < 1.0 {
            let thickness = opacity * (1.0 + 0.8 * (1.0 - normal.z.abs()).powi(2));
            Color32::BLACK
                .lerp_to_gamma(colour_of(index), 0.85 + 0.15 * light)
                .gamma_multiply(thickness.min(1.0))
        } else {
            Color32::BLACK.lerp_to_gamma(colour_of(index), 0.62 + 0.38 * light)
        };
        Vertex::untextured(located[index].0, colour)
    };
    let mut mesh = Mesh { vertices: normals.iter().enumerate().map(vertex).collect(), ..Mesh::default() };
    // Triangles are drawn without anti-aliasing, so the outline gets a fringe that fades. Its edges are those whose ends
    // also belong to triangles that face away.
    for &(.., &[a, b, c]) in &faces {
        for ends in [[a, b], [b, c], [c, a]]
            .into_iter()
            .filter(|ends| ends.iter().all(|end| is_behind[*end as usize]))
        {
            let first = mesh.vertices.len() as u32;
            for end in ends.map(|end| end as usize) {
                let away = outwards.signum() * vec2(normals[end].x, normals[end].y).normalized();
                mesh.colored_vertex(located[end].0 + FRINGE * away, Color32::TRANSPARENT);
            }
            mesh.indices.extend([ends[0], ends[1], first, ends[1], first + 1, first]);
        }
    }
    mesh.indices.extend(faces.iter().flat_map(|(_, _, triangle)| **triangle));
    let depth = located.iter().map(|(_, depth)| depth).sum::<f32>() / located.len() as f32;
    (!mesh.indices.is_empty()).then_some((mesh, depth))
}
