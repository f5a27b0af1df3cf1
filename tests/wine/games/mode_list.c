/* The settings for the list of display modes. The test's screen has few modes, so the policy is given a monitor's. */
#include "d3d9/present/mode_list.h"

#include "harness/check.h"
#include "harness/device.h"

#include <stdio.h>

static const struct display_mode monitor[] = {
    {640, 480, 60},  {640, 480, 75},   {800, 600, 60},   {1280, 720, 59},   {1280, 1024, 60},
    {1360, 768, 60}, {1680, 1050, 60}, {1920, 1080, 60}, {1920, 1080, 144}, {3840, 2160, 30},
};

static void check_list(const struct settings *settings, const char *expected)
{
    static struct display_mode modes[DISPLAY_MAX_MODES];
    char listed[256] = "";

    memcpy(modes, monitor, sizeof(monitor));

    const uint32_t count =
        mode_list_apply_settings(modes, ARRAY_SIZE(monitor), &(struct display_mode){1920, 1080}, settings);

    for (uint32_t i = 0; i < count; i++)
        snprintf(listed + strlen(listed), sizeof(listed) - strlen(listed), "%u@%u ", modes[i].height, modes[i].hertz);
    if (strcmp(listed, expected) != 0)
        FAIL("the modes are '%s', not '%s'", listed, expected);
}

/* AquaNox 2 crashes with more than some 30 modes, and starts in 640x480. */
TEST(a_list_that_is_cut_keeps_the_desktops_size_and_the_classic_ones)
{
    check_list(&(struct settings){.max_modes = 1}, "1080@144 ");
    check_list(&(struct settings){.max_modes = 4}, "480@75 600@60 1080@144 2160@30 ");
    check_list(&(struct settings){.max_modes = 9},
               "480@75 600@60 720@59 1024@60 768@60 1050@60 1080@60 1080@144 2160@30 ");
}

TEST(a_list_can_be_held_to_one_aspect_or_rate_but_is_never_emptied)
{
    check_list(&(struct settings){.mode_aspect = 1778, .mode_rate = 60}, "720@59 768@60 1080@60 ");
    check_list(&(struct settings){.mode_aspect = 1333, .mode_rate = 240}, "480@60 480@75 600@60 ");
    check_list(&(struct settings){.mode_aspect = 3556, .mode_rate = 75}, "480@75 ");
    check_list(&(struct settings){.mode_aspect = 1333, .mode_order = MODES_DESCENDING}, "600@60 480@75 480@60 ");
}

CHILD_TEST(finds_one_mode)
{
    CHECK_EQ(IDirect3D9_GetAdapterModeCount(create_d3d(), 0, D3DFMT_X8R8G8B8), 1);
}

TEST(the_settings_reach_the_adapters_list)
{
    REQUIRE(IDirect3D9_GetAdapterModeCount(create_d3d(), 0, D3DFMT_X8R8G8B8) > 1);
    CHECK_EQ(test_run_child("finds_one_mode", "FLIP9_MAX_MODES=1", NULL), 0);
}
