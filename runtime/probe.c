/* The program through which `tmc verify` drives a linked machine.
 *
 * For each line "STEPS MAX_TAPE" it advances, then prints "STATUS STEPS STATE", and for each tape
 * "HEAD START CELLS". */
#include <stdio.h>

#include "machine.h"

int main(void) {
    machine_handle *run;
    uint64_t steps, max_tape;
    if (machine_load(NULL, 0, &run) != TMC_OK) return 1;
    while (scanf("%" SCNu64 " %" SCNu64, &steps, &max_tape) == 2) {
        int status = machine_advance(run, steps, max_tape);
        for (size_t tape = 0; tape < machine_TAPES; tape++) {
            tmc_result result;
            if (machine_inspect(run, tape, &result) != TMC_OK) return 1;
            if (tape == 0) printf("%d %" PRIu64 " %s\n", status, result.steps, result.state);
            printf("%" PRId64 " %" PRId64 " %s\n", result.head, result.start, result.tape);
            machine_free(&result);
        }
        fflush(stdout);
    }
    machine_unload(run);
    return 0;
}
