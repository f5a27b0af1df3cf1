/* What the process uses, for the runs that must leave it flat. */
#pragma once

struct process_usage {
    long heap_kib;     /* What the process has allocated from Windows' heaps, which is where flip9 does. */
    long resident_kib; /* Everything, the driver too. */
    long handles, threads;
};

/* Also prints it, with the number of steps so far. */
struct process_usage usage_measure(unsigned long steps);

void usage_check_flat(const struct process_usage *early, const struct process_usage *late);
