/* The settings that the renderer acts on. Each case is a process of its own, and is judged by its log. */
#include "harness/scene.h"

#include <stdio.h>
#include <stdlib.h>

#define LOG "render-test.log"
#define CACHE "render-test-cache"
#define NO_LIBRARIES "FLIP9_DISABLE_EXTENSIONS=VK_EXT_graphics_pipeline_library"

CHILD_TEST(draws)
{
    IDirect3DDevice9 *device = plain_state(shared_device());

    draw_quad(device, 0, 0xff00ff00);
    CHECK_PIXEL(device, 8, 8, 0xff00ff00);
}

static void enter_temporary_folder(void)
{
    char folder[MAX_PATH];

    REQUIRE(GetTempPathA(sizeof(folder), folder) && SetCurrentDirectoryA(folder));
}

/* Draws with two settings, and returns the log. */
static const char *draw_with(const char *first, const char *second)
{
    static char text[8192];
    FILE *file;

    DeleteFileA(LOG);
    CHECK_EQ(test_run_child("draws", "FLIP9_LOG=info", "FLIP9_LOG_FILE=" LOG, first, second, NULL), 0);
    file = fopen(LOG, "r");
    REQUIRE(file);
    text[fread(text, 1, sizeof(text) - 1, file)] = 0;
    fclose(file);
    return text;
}

static bool find_cache_file(char path[MAX_PATH])
{
    WIN32_FIND_DATAA found;
    HANDLE search = FindFirstFileA(CACHE "\\*.pipelines*", &found);

    if (search == INVALID_HANDLE_VALUE)
        return false;
    snprintf(path, MAX_PATH, CACHE "\\%.200s", found.cFileName);
    FindClose(search);
    return true;
}

/* Draws, and returns the number that the log gives. */
static unsigned long bytes_read_from_cache(void)
{
    const char *log = draw_with(NO_LIBRARIES, "FLIP9_CACHE_DIR=" CACHE), *number = strstr(log, " bytes read");

    REQUIRE(number);
    while (number > log && number[-1] != ' ')
        number--;
    return strtoul(number, NULL, 10);
}

TEST(the_pipeline_cache_is_read_back_and_survives_being_cut_short)
{
    char path[MAX_PATH];
    FILE *file;

    enter_temporary_folder();
    while (find_cache_file(path) && DeleteFileA(path))
        continue;
    CHECK_EQ(bytes_read_from_cache(), 0);
    REQUIRE(find_cache_file(path));
    CHECK(bytes_read_from_cache() > 0);

    file = fopen(path, "wb");
    REQUIRE(file);
    fputs("flip9pc", file);
    fclose(file);
    CHECK(strstr(draw_with(NO_LIBRARIES, "FLIP9_CACHE_DIR=" CACHE), "afresh: it is cut short"));
    CHECK(bytes_read_from_cache() > 0);
}

TEST(a_cache_that_cannot_be_written_or_is_turned_off_does_no_harm)
{
    enter_temporary_folder();
    CHECK(strstr(draw_with(NO_LIBRARIES, "FLIP9_CACHE_DIR=" LOG "\\inside a file"), "cannot write the pipeline cache"));
    CHECK(!strstr(draw_with(NO_LIBRARIES, "FLIP9_CACHE_DIR=none"), "pipeline cache"));
}

TEST(one_extension_can_be_turned_off)
{
    const char *log;

    enter_temporary_folder();
    log = draw_with("FLIP9_DISABLE_EXTENSIONS=VK_EXT_custom_border_color", NULL);
    CHECK(!strstr(log, "using VK_EXT_custom_border_color"));
    CHECK(strstr(log, "using VK_EXT_graphics_pipeline_library"));
}

TEST(the_adapter_is_chosen_by_name_or_index_and_a_wrong_one_is_named)
{
    enter_temporary_folder();
    CHECK(!strstr(draw_with("FLIP9_ADAPTER=LLVMpipe", NULL), "names no fit device"));
    CHECK(!strstr(draw_with("FLIP9_ADAPTER=0", NULL), "names no fit device"));
    CHECK(strstr(draw_with("FLIP9_ADAPTER=Voodoo", NULL), "adapter = Voodoo names no fit device"));
}

/* A texture squeezed 8 to 1 along one axis. Level 0 is white and the rest black, so only anisotropy shows any white. */
static D3DCOLOR sample_squeezed_texture(void)
{
    IDirect3DDevice9 *device = plain_state(shared_device());
    IDirect3DTexture9 *texture;

    REQUIRE_OK(IDirect3DDevice9_CreateTexture(device, 64, 64, 0, 0, D3DFMT_X8R8G8B8, D3DPOOL_MANAGED, &texture, NULL));
    release_later(texture);
    for (UINT level = 0; level < IDirect3DTexture9_GetLevelCount(texture); level++) {
        D3DLOCKED_RECT locked;

        REQUIRE_OK(IDirect3DTexture9_LockRect(texture, level, &locked, NULL, 0));
        memset(locked.pBits, level ? 0 : 0xff, (size_t)locked.Pitch * (64 >> level));
        CHECK_OK(IDirect3DTexture9_UnlockRect(texture, level));
    }
    set_texture(device, 0, texture);
    set_sampler(device, 0, D3DSAMP_MINFILTER, D3DTEXF_LINEAR);
    set_sampler(device, 0, D3DSAMP_MAGFILTER, D3DTEXF_LINEAR);
    set_sampler(device, 0, D3DSAMP_MIPFILTER, D3DTEXF_LINEAR);
    draw_rect(device, (RECT){0, 0, 64, 8}, 0, 0xffffffff);
    return read_pixel(device, 32, 4);
}

CHILD_TEST(samples_the_sharpest_level)
{
    CHECK((sample_squeezed_texture() & 0xff) > 0x80);
}

TEST(anisotropy_can_be_forced)
{
    CHECK_COLOR(sample_squeezed_texture(), 0xff000000, 1);
    CHECK_EQ(test_run_child("samples_the_sharpest_level", "FLIP9_ANISOTROPY=16", NULL), 0);
}
