//! Finds how far points are from many polygons, or from large ones, without visiting every edge.

use glam::DVec2;

use super::{Polygon, distance_to_edge, extent, passes_east};
use crate::geometry::box_tree::{BoxTree, overlap};

#[derive(Debug)]
pub(crate) struct PolygonIndex {
    tree: BoxTree,
    polygons: Vec<Edges>,
}

#[derive(Debug)]
struct Edges {
    tree: BoxTree,
    ends: Vec<[DVec2; 2]>,
}

impl PolygonIndex {
    pub fn new(polygons: &[&Polygon]) -> Self {
        let edges = |polygon: &&Polygon| Edges {
            tree: BoxTree::new(polygon.edges().map(extent)),
            ends: polygon.edges().collect(),
        };
        let tree = BoxTree::new(polygons.iter().map(|polygon| polygon.extent()));
        Self { tree, polygons: polygons.iter().map(edges).collect() }
    }

    /// The least [`Polygon::distance`] of a point.
    pub fn distance(&self, point: DVec2) -> f64 {
        let around = self.tree.find(|rectangle| overlap(rectangle, [point; 2]));
        if around.into_iter().any(|index| self.polygons[index].enclose(point)) {
            return 0.0;
        }
        self.tree.nearest(point, f64::INFINITY, |index, least| {
            let Edges { tree, ends } = &self.polygons[index];
            tree.nearest(point, least, |edge, _| distance_to_edge(point, ends[edge]))
        })
    }
}

impl Edges {
    fn enclose(&self, point: DVec2) -> bool {
        let level = self.tree.find(|[min, max]| (min.y..=max.y).contains(&point.y));
        level.into_iter().filter(|&edge| passes_east(self.ends[edge], point)).count() % 2 == 1
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::polygon::samples::{Random, courtyard};

    #[test]
    fn it_gives_what_visiting_every_edge_gives() {
        let mut random = Random::new(4);
        let mut polygons = vec![courtyard()];
        for index in 1..12 {
            let polygon = if index % 2 == 0 { random.star() } else { random.right_angled() };
            polygons.push(
                polygon.moved(|at| at + DVec2::new((index % 4).into(), (index / 4).into()) * 25.0),
            );
        }
        let index = PolygonIndex::new(&Vec::from_iter(&polygons));
        let scattered = (0..2000).map(|_| DVec2::new(random.unit(), random.unit()) * 120.0 - 20.0);
        let points = scattered.flat_map(|point| [point, point.round()]);
        for point in points.chain(polygons.iter().flat_map(Polygon::corners)) {
            let distances = polygons.iter().map(|polygon| polygon.distance(point));
            assert_eq!(index.distance(point), distances.fold(f64::INFINITY, f64::min), "{point}");
        }
    }
}
