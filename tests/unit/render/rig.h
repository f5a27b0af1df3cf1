/* The renderer on this machine's Vulkan driver, which is lavapipe in CI, with a driver's bad habits put in between. */
#pragma once

#include "render/resource.h"
#include "vk/result.h"

#include <setjmp.h>
#include <stdarg.h>

#include <cmocka.h>

#define MEBIBYTE (UINT64_C(1) << 20)

enum {
    IMAGE_SIZE = 16,
    QUADRANTS = 4, /* An image's are numbered along its rows. */
};

/* The habits that a test can give the driver, and what the driver saw. Any thread. */
struct driver {
    atomic_int background_delay_us; /* Each compile on a compiler's thread takes this much longer. */
    atomic_bool holds_background;   /* Such a compile does not go on while this is set. */
    atomic_bool refuses_pipelines;
    _Atomic uint64_t memory_limit; /* Of all types together. 0 is none. */

    atomic_int compiles, held_compiles;
    atomic_int modules, modules_destroyed_in_use;
    _Atomic uint64_t memory;
};

extern struct driver driver;
extern struct render *render;

/* cmocka's set-up and tear-down. The renderer has a layout of four floats for the position and two for a texture, and
 * the state to draw to images of IMAGE_SIZE. The tear-down fails if the renderer has left anything behind. */
int rig_open(void **state);
int rig_close(void **state);

#define RIG_TEST(name) cmocka_unit_test_setup_teardown(name, rig_open, rig_close)

/* Sleeps in steps until the condition holds, and fails the test after a minute. */
#define AWAIT(condition)                                  \
    for (int steps = 0; !(condition); rig_sleep_us(1000)) \
    assert_true(steps++ < 60000)

void rig_sleep_us(int time_us);

/* Of D3DFMT_A8R8G8B8. `use` holds enum render_image_use. NULL when out of memory. */
struct render_image *rig_image(uint32_t size, uint32_t use, enum render_placement placement);

/* One that passes the position and the texture coordinates on; `seed` makes its code differ. */
struct render_shader *rig_vertex_shader(uint32_t seed);
struct render_shader *rig_color_shader(D3DCOLOR color);

struct rig_vertex {
    float x, y, z, w, u, v;
};

RECT quadrant_rect(uint32_t quadrant);

/* A strip that covers a quadrant, and samples the middle of the `source` quadrant. */
void quadrant_vertices(uint32_t quadrant, uint32_t source, struct rig_vertex vertices[4]);
void rig_draw(uint32_t quadrant, uint32_t source);

/* The colour in the middle of a quadrant. */
D3DCOLOR rig_read(struct render_image *image, uint32_t quadrant);
