/* The program that `tmc build` links with a machine: PROGRAM [INPUT [MAX_STEPS]]. */
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "machine.h"

/* tmc defines this as 1 if the table has a symbol ^. */
#ifndef CARET_IS_A_SYMBOL
#define CARET_IS_A_SYMBOL 0
#endif

enum { EXIT_USAGE = 2, EXIT_LIMIT = 3, EXIT_INTERRUPTED = 130 };

/* The steps between looks for a signal. */
#define SLICE (UINT64_C(1) << 24)
#define MAX_TAPE (UINT64_C(1) << 30)

static volatile sig_atomic_t interrupted;

static void interrupt(int number) {
    signal(number, interrupt);
    interrupted = 1;
}

static int is_digit(char character) { return character >= '0' && character <= '9'; }

/* Appends a digit. A count too large for 64 bits is as good as no limit. */
static uint64_t append(uint64_t count, unsigned digit) {
    return count > (TMC_NO_LIMIT - digit) / 10 ? TMC_NO_LIMIT : count * 10 + digit;
}

/* Reads a whole number typed as 5000, 1_000_000, 1,000,000 or 2.5e9. Returns 0 if it is none. */
static int parse_count(const char *text, uint64_t *count) {
    const char *fraction = "";
    unsigned long exponent = 0;
    if (!is_digit(*text)) return 0;
    for (*count = 0; is_digit(*text); text++) {
        *count = append(*count, (unsigned)(*text - '0'));
        if (text[1] == '_' && is_digit(text[2])) text++;
        else if (text[1] == ',' && strspn(text + 2, "0123456789") == 3) text++;
    }
    if (*text == '.') {
        fraction = ++text;
        while (is_digit(*text)) text++;
    }
    if ((*text == 'e' || *text == 'E') && is_digit(text[1 + (text[1] == '+')])) {
        char *end;
        exponent = strtoul(text + 1, &end, 10);
        text = end;
    }
    for (; exponent > 0 && (is_digit(*fraction) || (*count && *count < TMC_NO_LIMIT)); exponent--)
        *count = append(*count, is_digit(*fraction) ? (unsigned)(*fraction++ - '0') : 0);
    while (*fraction == '0') fraction++;
    return !*text && !is_digit(*fraction);
}

/* A state's name is the user's text, and must not steer the terminal. */
static void report(const char *status, const tmc_result *result) {
    const unsigned char *name = (const unsigned char *)result->state;
    fprintf(stderr, "%s after %" PRIu64 " steps in state ", status, result->steps);
    for (; *name; name++) {
        if (*name == 0xC2 && name[1] >= 0x80 && name[1] < 0xA0) fprintf(stderr, "\\x%02x", *++name);
        else fprintf(stderr, *name < ' ' || *name == 0x7F ? "\\x%02x" : "%c", *name);
    }
    fputc('\n', stderr);
}

static int fail(const char *message, int code) {
    fprintf(stderr, "error: %s\n", message);
    return code;
}

int main(int argc, char **argv) {
    uint64_t left = TMC_NO_LIMIT;
    machine_handle *run;
    tmc_result result;
    int status, code;
    if (argc > 3 || (argc == 2 && !strcmp(argv[1], "--help"))) {
        fprintf(argc > 3 ? stderr : stdout, "usage: %s [INPUT [MAX_STEPS]]\n", argv[0]);
        return argc > 3 ? EXIT_USAGE : 0;
    }
    if (argc > 2 && !parse_count(argv[2], &left))
        return fail("MAX_STEPS must be a whole number, such as 5000, 1_000_000 or 1e12", EXIT_USAGE);
    if (argc > 1 && !CARET_IS_A_SYMBOL && strchr(argv[1], '^'))
        fputs("warning: ^ is a cell like any other here, and does not repeat\n", stderr);
    status = machine_load((const char *const *)argv + 1, argc > 1, &run);
    if (status == TMC_BAD_INPUT) return fail("the machine does not take this input", EXIT_USAGE);
    if (status != TMC_OK) return fail("there is no memory for the input", EXIT_LIMIT);

    signal(SIGINT, interrupt);
    signal(SIGTERM, interrupt);
    do {
        uint64_t steps = left < SLICE ? left : SLICE;
        status = machine_advance(run, steps, MAX_TAPE);
        left -= steps;
    } while (status == TMC_STEP_LIMIT && left > 0 && !interrupted);

    code = status < TMC_BAD_INPUT ? status : EXIT_LIMIT;
    if (status == TMC_STEP_LIMIT && left > 0) code = EXIT_INTERRUPTED;
    if (machine_inspect(run, 0, &result) != TMC_OK)
        code = fail("there is no memory to print the tape", EXIT_LIMIT);
    else if (puts(result.tape) < 0 || fflush(stdout))
        code = fail("cannot write to standard output", EXIT_USAGE);
    if (status == TMC_NO_RULE) report("no-rule", &result);
    if (status == TMC_STEP_LIMIT) report(left > 0 ? "interrupted" : "step-limit", &result);
    if (status == TMC_TAPE_LIMIT) report("tape-limit", &result);
    machine_free(&result);
    machine_unload(run);
    return code;
}
