// Times OpenFst's minimization of an AT&T file with numeric labels and start state 0.
// An NFA is determinized first, and a label that is no number is the empty word.
#include <fst/determinize.h>
#include <fst/minimize.h>
#include <fst/rmepsilon.h>
#include <fst/vector-fst.h>

#include "measure.h"

int main(int argc, char **argv) {
    FILE *file = argc == 2 ? fopen(argv[1], "r") : nullptr;
    if (!file) return 2;
    fst::StdVectorFst automaton;
    char line[256];
    while (fgets(line, sizeof line, file)) {
        int source = 0, target = 0, label = 0;
        const int fields = sscanf(line, "%d %d %d", &source, &target, &label);
        while (automaton.NumStates() <= std::max(source, target)) automaton.AddState();
        if (fields == 1) {
            automaton.SetFinal(source, fst::TropicalWeight::One());
        } else {
            automaton.AddArc(source, fst::StdArc(label, label, fst::TropicalWeight::One(), target));
        }
    }
    automaton.SetStart(0);
    // On a copy of its own, so that a DFA's timed call does not find its properties worked out.
    const auto wanted = fst::kIDeterministic | fst::kNoEpsilons;
    const bool is_dfa = fst::StdVectorFst(static_cast<const fst::StdFst &>(automaton)).Properties(wanted, true) == wanted;
    const double start = start_measuring();
    if (!is_dfa) {
        fst::RmEpsilon(&automaton);
        fst::StdVectorFst subsets;
        fst::Determinize(automaton, &subsets);
        automaton = subsets;
    }
    fst::Minimize(&automaton);
    report(now() - start, automaton.NumStates());
}
