//! A layered layout (after Sugiyama, Tagawa and Toda, 1981).
//!
//! States stand in the even columns, by their distance from the start. An arrow has a place of its
//! own in every column that it crosses, and its label is at one of them. So no arrow meets a state
//! or a label: arrows only cross in the gaps between columns.

use super::diagram::Diagram;

/// Passes of ordering, and of straightening.
const ORDERING_PASSES: usize = 24;
const STRAIGHTENING_PASSES: usize = 60;

/// How far something reaches from its centre.
#[derive(Clone, Copy, Default)]
pub(super) struct Extent {
    pub(super) half_width: f64,
    pub(super) above: f64,
    pub(super) below: f64,
}

/// A state, or an arrow's passage through a column.
#[derive(Default)]
pub(super) struct Place {
    pub(super) column: usize,
    pub(super) y: f64,
    extent: Extent,
    /// The places that it is joined to, in the column before and in the column after.
    neighbours: [Vec<usize>; 2],
}

#[derive(Clone, Copy, Default)]
pub(super) struct Column {
    pub(super) x: f64,
    pub(super) half_width: f64,
}

/// An arrow's places from its source to its target, and the one that has its label. A loop has none.
#[derive(Default)]
pub(super) struct Route {
    pub(super) places: Vec<usize>,
    pub(super) label: usize,
}

pub(super) struct Layout {
    /// The states first.
    pub(super) places: Vec<Place>,
    pub(super) columns: Vec<Column>,
    pub(super) routes: Vec<Route>,
    pub(super) height: f64,
}

impl Layout {
    /// From the extent of each state and of each arrow's label.
    pub(super) fn new(diagram: &Diagram, states: &[Extent], labels: &[Extent]) -> Self {
        let place = |(depth, &extent): (usize, &Extent)| Place {
            column: 2 * depth,
            extent,
            ..Place::default()
        };
        let mut this = Self {
            places: depths(diagram).into_iter().zip(states).map(place).collect(),
            columns: Vec::new(),
            routes: Vec::new(),
            height: 0.0,
        };
        for (arrow, &label) in diagram.arrows.iter().zip(labels) {
            let route = if arrow.source == arrow.target {
                Route::default()
            } else {
                this.route(arrow.source, arrow.target, label)
            };
            this.routes.push(route);
        }
        let mut order =
            vec![Vec::new(); this.places.iter().map(|place| place.column + 1).max().unwrap_or(0)];
        for (index, place) in this.places.iter().enumerate() {
            order[place.column].push(index);
        }
        this.untangle(&mut order);
        this.straighten(&order, states.len());
        this.space_columns(&order);
        this
    }

    fn route(&mut self, source: usize, target: usize, label: Extent) -> Route {
        const PASSAGE: Extent = Extent { half_width: 0.0, above: 6.0, below: 6.0 };
        let from = self.places[source].column;
        let to = self.places[target].column;
        let columns: Vec<usize> = match from.cmp(&to) {
            std::cmp::Ordering::Less => (from + 1..to).collect(),
            std::cmp::Ordering::Equal => vec![from + 1],
            std::cmp::Ordering::Greater => (to + 1..from).rev().collect(),
        };
        // The label is next to the source, where a reader who follows the arrow starts.
        let mut route = Route { places: vec![source], label: self.places.len() };
        for column in columns {
            let extent = if route.places.len() == 1 { label } else { PASSAGE };
            route.places.push(self.places.len());
            self.places.push(Place { column, extent, ..Place::default() });
        }
        route.places.push(target);
        for pair in route.places.windows(2) {
            let is_forward = self.places[pair[0]].column < self.places[pair[1]].column;
            self.places[pair[0]].neighbours[usize::from(is_forward)].push(pair[1]);
            self.places[pair[1]].neighbours[usize::from(!is_forward)].push(pair[0]);
        }
        route
    }

    /// Orders each column for few crossings: by its neighbours' mean position, then by swaps.
    fn untangle(&self, order: &mut Vec<Vec<usize>>) {
        let mut rank = vec![0.0; self.places.len()];
        let number = |column: &[usize], rank: &mut [f64]| {
            for (i, &place) in column.iter().enumerate() {
                rank[place] = (i as f64 + 0.5) / column.len() as f64;
            }
        };
        for column in order.iter() {
            number(column, &mut rank);
        }
        // The crossings on one side, if `upper` stands above `lower`.
        let crossings = |upper: usize, lower: usize, side: usize, rank: &[f64]| -> usize {
            let below = |&x: &usize| {
                self.places[lower].neighbours[side].iter().filter(|&&y| rank[y] < rank[x]).count()
            };
            self.places[upper].neighbours[side].iter().map(below).sum()
        };
        let mut best = order.clone();
        let mut fewest = usize::MAX;
        for pass in 0..ORDERING_PASSES {
            let side = pass % 2;
            let len = order.len();
            for index in (0..len).map(|i| if side == 0 { i } else { len - 1 - i }) {
                let mean = |&place: &usize| match &self.places[place].neighbours[side][..] {
                    [] => rank[place],
                    neighbours => {
                        neighbours.iter().map(|&other| rank[other]).sum::<f64>()
                            / neighbours.len() as f64
                    }
                };
                order[index].sort_by(|x, y| mean(x).total_cmp(&mean(y)));
                number(&order[index], &mut rank);
            }
            for _ in 0..4 {
                for column in order.iter_mut() {
                    for i in 1..column.len() {
                        let both = |upper, lower| {
                            crossings(upper, lower, 0, &rank) + crossings(upper, lower, 1, &rank)
                        };
                        if both(column[i], column[i - 1])
                            < both(column[i - 1], column[i]) + usize::from(pass % 4 == 2)
                        {
                            column.swap(i - 1, i);
                            rank.swap(column[i - 1], column[i]);
                        }
                    }
                }
            }
            let pairs = order.iter().flat_map(|column| {
                (0..column.len())
                    .flat_map(move |i| column[i + 1..].iter().map(move |&lower| (column[i], lower)))
            });
            let total = pairs.map(|(upper, lower)| crossings(upper, lower, 1, &rank)).sum();
            if total < fewest {
                best = order.clone();
                fewest = total;
            }
        }
        *order = best;
    }

    /// Moves each place towards its neighbours' heights, as far as the order and the room allow.
    fn straighten(&mut self, order: &[Vec<usize>], states: usize) {
        for pass in 0..STRAIGHTENING_PASSES {
            for index in
                (0..order.len()).map(|i| if pass % 2 == 0 { i } else { order.len() - 1 - i })
            {
                // With each place's least offset taken off, heights need only increase. Runs that
                // would not are pooled, as (weighted sum, weight, places).
                let mut pools: Vec<(f64, f64, usize)> = Vec::new();
                let mut offsets = Vec::new();
                let mut offset = 0.0;
                for &number in &order[index] {
                    let place = &self.places[number];
                    offset += place.extent.above;
                    offsets.push(offset);
                    // A long arrow pulls harder on its own passages, which keeps it straight.
                    let pull = |other: usize| if other.min(number) >= states { 4.0 } else { 1.0 };
                    let neighbours = place
                        .neighbours
                        .iter()
                        .flatten()
                        .map(|&other| (self.places[other].y, pull(other)));
                    let (sum, weight) = neighbours.fold((0.0, 0.01), |(sum, total), (y, pull)| {
                        (sum + y * pull, total + pull)
                    });
                    let mut pool = (sum - offset * weight, weight, 1);
                    while let Some(last) = pools.pop_if(|last| last.0 / last.1 > pool.0 / pool.1) {
                        pool = (pool.0 + last.0, pool.1 + last.1, pool.2 + last.2);
                    }
                    pools.push(pool);
                    offset += place.extent.below;
                }
                let heights = pools
                    .iter()
                    .flat_map(|&(sum, weight, count)| std::iter::repeat_n(sum / weight, count));
                for ((&place, offset), height) in order[index].iter().zip(offsets).zip(heights) {
                    self.places[place].y = height + offset;
                }
            }
        }
        let top = self
            .places
            .iter()
            .map(|place| place.y - place.extent.above)
            .fold(f64::INFINITY, f64::min);
        for place in self.places.iter_mut() {
            place.y -= top;
        }
        self.height =
            self.places.iter().map(|place| place.y + place.extent.below).fold(0.0, f64::max);
    }

    /// A gap grows with the steepest arrow in it.
    fn space_columns(&mut self, order: &[Vec<usize>]) {
        const NARROWEST: f64 = 26.0;
        const WIDEST: f64 = 130.0;
        let mut x = 0.0;
        for column in order {
            let places = || column.iter().map(|&place| &self.places[place]);
            let half_width = places().map(|place| place.extent.half_width).fold(0.0, f64::max);
            let climbs = places().flat_map(|place| {
                place.neighbours[1].iter().map(|&other| (self.places[other].y - place.y).abs())
            });
            let gap = (0.45 * climbs.fold(0.0, f64::max)).clamp(NARROWEST, WIDEST);
            self.columns.push(Column { x: x + half_width, half_width });
            x += 2.0 * half_width + gap;
        }
    }
}

/// Each state's distance from the initial ones, or from the first state that leads to it.
fn depths(diagram: &Diagram) -> Vec<usize> {
    let mut depths: Vec<Option<usize>> =
        diagram.nodes.iter().map(|node| node.is_initial.then_some(0)).collect();
    let mut queue: std::collections::VecDeque<usize> =
        (0..depths.len()).filter(|&state| depths[state].is_some()).collect();
    while let Some(state) = queue.pop_front().or_else(|| depths.iter().position(Option::is_none)) {
        let depth = *depths[state].get_or_insert(0);
        for arrow in diagram.arrows.iter().filter(|arrow| arrow.source == state) {
            if depths[arrow.target].is_none() {
                depths[arrow.target] = Some(depth + 1);
                queue.push_back(arrow.target);
            }
        }
    }
    depths.into_iter().flatten().collect()
}
