/* Uses four machines in one program, as C99 and as C++. It prints "ok", or fails an assertion. */
#include <assert.h>
#include <pthread.h>
#include <stdio.h>
#include <string.h>

#include "2-tapes.h"
#include "bigfoot.h"
#include "fib.h"
#include "runaway.h"

static void *fibonacci(void *unused) {
    tmc_result r;
    for (int round = 0; round < 20; round++) {
        assert(fib_run("111111111111111", TMC_NO_LIMIT, &r) == TMC_HALTED);
        assert(r.steps == 1247971 && strlen(r.tape) == 610 && strspn(r.tape, "1") == 610);
        assert(!strcmp(r.state, "qf") && r.start == 0 && r.head == 609);
        fib_free(&r);
    }
    return unused;
}

static void statuses(void) {
    tmc_result r;
    assert(fib_run("1111111111", 13469, &r) == TMC_STEP_LIMIT && r.steps == 13469);
    fib_free(&r);
    assert(fib_run("1 1 1 1 1 11111", 13470, &r) == TMC_HALTED && r.steps == 13470);
    fib_free(&r);
    assert(fib_run("", 0, &r) == TMC_NO_RULE && !strcmp(r.state, "q0") && !*r.tape && !r.start);
    fib_free(&r);
    assert(fib_run("1\xff", 9, &r) == TMC_BAD_INPUT && !*r.state && !*r.tape);
    fib_free(&r);
    fib_free(&r);
}

static void stages(void) {
    bigfoot_handle *run;
    tmc_result whole, staged;
    assert(bigfoot_run(NULL, 3000000, &whole) == TMC_STEP_LIMIT);
    assert(bigfoot_load(NULL, 0, &run) == TMC_OK);
    for (int stage = 0; stage < 3000; stage++)
        assert(bigfoot_advance(run, 1000, TMC_NO_LIMIT) == TMC_STEP_LIMIT);
    assert(bigfoot_inspect(run, 0, &staged) == TMC_OK);
    bigfoot_unload(run);
    assert(staged.steps == 3000000 && staged.head == whole.head && staged.start == whole.start);
    assert(!strcmp(staged.state, whole.state) && !strcmp(staged.tape, whole.tape));
    bigfoot_free(&whole);
    bigfoot_free(&staged);
}

static void tape_limit(void) {
    runaway_handle *run;
    tmc_result r;
    assert(runaway_load(NULL, 0, &run) == TMC_OK);
    for (uint64_t cells = 1; cells < 100000; cells = cells * 3 + 1) {
        assert(runaway_advance(run, TMC_NO_LIMIT, cells) == TMC_TAPE_LIMIT);
        assert(runaway_inspect(run, 0, &r) == TMC_OK);
        assert(r.steps == cells - 1 && r.head == 1 - (int64_t)cells && strlen(r.tape) == cells - 1);
        runaway_free(&r);
    }
    runaway_unload(run);
}

static void several_tapes(void) {
    const char *inputs[] = {"abba", "", ""};
    tm_2_tapes_handle *run;
    tmc_result r;
    assert(tm_2_tapes_TAPES == 2);
    assert(tm_2_tapes_load(inputs, 3, &run) == TMC_BAD_INPUT && !run);
    assert(tm_2_tapes_load(inputs, 1, &run) == TMC_OK);
    assert(tm_2_tapes_advance(run, TMC_NO_LIMIT, TMC_NO_LIMIT) == TMC_HALTED);
    assert(tm_2_tapes_inspect(run, 1, &r) == TMC_OK);
    assert(!strcmp(r.tape, "abba") && !strcmp(r.state, "accept") && r.head == -1);
    tm_2_tapes_free(&r);
    assert(tm_2_tapes_inspect(run, 2, &r) == TMC_BAD_INPUT);
    tm_2_tapes_free(&r);
    tm_2_tapes_unload(run);
}

int main(void) {
    pthread_t threads[4];
    for (int i = 0; i < 4; i++) assert(!pthread_create(&threads[i], NULL, fibonacci, NULL));
    statuses();
    stages();
    tape_limit();
    several_tapes();
    for (int i = 0; i < 4; i++) assert(!pthread_join(threads[i], NULL));
    puts("ok");
    return 0;
}
