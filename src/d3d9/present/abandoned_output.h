/* The way to the screen of a swap chain that could not wait for its presenter's thread. */
#pragma once

#include "d3d9/renderer.h"
#include "swapchain/output.h"

struct abandoned_output;

/* After output_close has failed. Keeps `renderer` until the thread has ended, and adds the output to `*list`: other
 * threads of the application may still be asking its presenter. */
void abandoned_output_add(struct abandoned_output **list, struct output *output, struct renderer *renderer);

/* When the chain ends. Each output is destroyed once its thread has ended too. */
void abandoned_outputs_release(struct abandoned_output *list);
