//! The header's property bits. Each property has one bit for yes and the next for no, and OpenFst
//! works out those that have neither when it needs them.

/// An input label, an output label, the bits of a weight and a target.
pub(super) type Record = [u32; 4];

const EXPANDED_AND_MUTABLE: u64 = 0b11;

const ACCEPTOR: u32 = 16;
const INPUT_DETERMINISTIC: u32 = 18;
const EPSILONS: u32 = 22;
const INPUT_EPSILONS: u32 = 24;
const OUTPUT_EPSILONS: u32 = 26;
const INPUT_SORTED: u32 = 28;
const OUTPUT_SORTED: u32 = 30;
const WEIGHTED: u32 = 32;

/// What has been seen so far.
#[derive(Clone, Copy, Default)]
pub(super) struct Properties {
    has_pair: bool,
    has_choice: bool,
    has_epsilon: bool,
    has_input_epsilon: bool,
    has_output_epsilon: bool,
    has_unsorted_outputs: bool,
    has_weight: bool,
}

impl Properties {
    /// A state's arcs must be sorted by input label.
    #[inline]
    pub(super) fn add(&mut self, final_weight: u32, arcs: &[Record]) {
        let is_weight = |bits: u32| bits != 0 && bits != f32::INFINITY.to_bits();
        self.has_weight |= is_weight(final_weight);
        for &[input, output, weight, _] in arcs {
            self.has_pair |= input != output;
            self.has_epsilon |= input | output == 0;
            self.has_input_epsilon |= input == 0;
            self.has_output_epsilon |= output == 0;
            self.has_weight |= is_weight(weight);
        }
        for pair in arcs.windows(2) {
            self.has_choice |= pair[0][0] == pair[1][0];
            self.has_unsorted_outputs |= pair[0][1] > pair[1][1];
        }
    }

    pub(super) fn bits(self) -> u64 {
        let answers = [
            (ACCEPTOR, !self.has_pair),
            (INPUT_DETERMINISTIC, !self.has_choice),
            (EPSILONS, self.has_epsilon),
            (INPUT_EPSILONS, self.has_input_epsilon),
            (OUTPUT_EPSILONS, self.has_output_epsilon),
            (INPUT_SORTED, true),
            (OUTPUT_SORTED, !self.has_unsorted_outputs),
            (WEIGHTED, self.has_weight),
        ];
        answers
            .into_iter()
            .fold(EXPANDED_AND_MUTABLE, |bits, (bit, is_so)| bits | 1 << (bit + u32::from(!is_so)))
    }
}
