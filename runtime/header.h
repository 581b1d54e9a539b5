/* The Turing machine in the object file that tmc wrote beside this header.
 *
 *     tmc_result result;
 *     if (NAME_run("111", TMC_NO_LIMIT, &result) == TMC_HALTED)
 *         puts(result.tape);
 *     NAME_free(&result);
 *
 * The object needs nothing but the C library. It has no global state, so any number of threads may
 * call it, as long as no two use one handle at a time.
 */
#ifndef TMC_MACHINE_NAME_H
#define TMC_MACHINE_NAME_H

#include <inttypes.h>
#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Shared by the headers of all machines. */
#ifndef TMC_TYPES
#define TMC_TYPES

#define TMC_NO_LIMIT UINT64_MAX

enum {
    TMC_OK = 0,         /* from the functions that take no steps */
    TMC_HALTED = 0,     /* no rule applies, and the state is a halt state */
    TMC_NO_RULE = 1,    /* no rule applies, and it is not a halt state */
    TMC_BAD_INPUT = 2,  /* not UTF-8, outside the input alphabet, or for a tape that does not exist */
    TMC_STEP_LIMIT = 3, /* the steps allowed were taken, and a rule still applies */
    TMC_TAPE_LIMIT = 4  /* the tape would pass its limit, or there is no more memory */
};

typedef struct {
    uint64_t steps;    /* since the machine's start */
    int64_t head;      /* the position of the head; the input's first cell is 0 */
    int64_t start;     /* the position of the first cell of `tape`; 0 if it is empty */
    const char *state; /* the state's name, in the object's own memory */
    char *tape;        /* from the first cell that is not blank to the last; the cells are joined
                          with spaces if any symbol is longer than a character */
    void *internal;
} tmc_result;

#endif

/* Runs the machine for at most `max_steps` steps, on tapes of at most 2^30 cells, and returns a
 * status. `input` is the first tape as UTF-8; NULL stands for the input in the machine's file.
 *
 * Whatever the status, `result` describes the first tape and must be given to NAME_free. If the input
 * was bad its strings are empty, and so is `tape` if there was no memory for it. */
int NAME_run(const char *input, uint64_t max_steps, tmc_result *result);

/* Frees the tape of a result. Doing it twice is harmless. */
void NAME_free(tmc_result *result);

/* The rest is for several tapes, a tape limit, and running in stages. */

enum { NAME_TAPES = TAPE_COUNT };

typedef struct NAME_handle NAME_handle;

/* Begins a run with `count` inputs on the first tapes and the other tapes blank. With a count of 0
 * the tapes hold the input in the machine's file.
 * Returns TMC_OK; or TMC_BAD_INPUT or TMC_TAPE_LIMIT, and then sets `*handle` to NULL. */
int NAME_load(const char *const *inputs, size_t count, NAME_handle **handle);

/* Takes at most `steps` more steps, growing no tape beyond `max_tape` cells, and returns a status.
 * After TMC_STEP_LIMIT or TMC_TAPE_LIMIT the run can go on with another call. */
int NAME_advance(NAME_handle *handle, uint64_t steps, uint64_t max_tape);

/* Describes where the run stands on the tape with that index, from 0. Returns TMC_OK, TMC_BAD_INPUT
 * or TMC_TAPE_LIMIT; in each case `result` must be given to NAME_free. */
int NAME_inspect(const NAME_handle *handle, size_t tape, tmc_result *result);

/* Frees a run, or does nothing with NULL. Results stay valid. */
void NAME_unload(NAME_handle *handle);

#ifdef __cplusplus
}
#endif

#endif
