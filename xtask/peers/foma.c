/* Times foma's minimization of an AT&T file. */
#include <stdbool.h>
#include <stdio.h>

#include <fomalib.h>

#include "measure.h"

int main(int argc, char **argv) {
    struct fsm *net = argc == 2 ? read_att(argv[1]) : NULL;
    if (!net) return 2;
    double start = start_measuring();
    net = fsm_minimize(net);
    double seconds = now() - start;
    fsm_count(net);
    report(seconds, net->statecount);
    return 0;
}
