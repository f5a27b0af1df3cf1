/* The fuzzer on a driver that behaves. FUZZ_SEED and FUZZ_CALLS choose the run. */
#include "fuzz.h"

TEST(random_calls_with_edge_arguments_leave_a_working_device)
{
    unsigned long seed = test_parameter("FUZZ_SEED", 1), total = test_parameter("FUZZ_CALLS", 2ul * CALLS_IN_A_ROUND);

    while (fuzz_call_count() < total)
        fuzz_round(seed++, NULL);
    fuzz_check_every_method_was_called();
}
