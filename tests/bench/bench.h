/* The benchmark's workloads. They use Direct3D's public API only, so they run on any d3d9.dll. */
#pragma once

#include <d3d9.h>
#include <stdbool.h>
#include <stdint.h>

/* Ends the program if a call fails: a figure for a frame that was not drawn would mean nothing. */
#define MUST(call) must_succeed(call, #call)
void must_succeed(HRESULT result, const char *call);

struct bench {
    IDirect3DDevice9Ex *device;
    unsigned draws, resources; /* In each frame; of each kind. */
    unsigned width, height;
};

enum workload_kind {
    WORKLOAD_STEADY,
    WORKLOAD_GAME,        /* At 1080p, and it clears its own targets. */
    WORKLOAD_VIDEO,       /* A 1080p FLIPEX chain, as fast as it goes. */
    WORKLOAD_PACED_VIDEO, /* The same at 24 frames a second, so that every frame is shown. */
    WORKLOAD_FIRST_USE,   /* No warming up, and a fixed number of frames, each waited for. */
    WORKLOAD_START,       /* One frame, timed from before the DLL is loaded. */
};

struct workload {
    const char *name;
    enum workload_kind kind;
    void (*prepare)(const struct bench *bench);
    /* Draws inside a scene, and returns how many draws it made. The picture depends on `frame` alone. */
    unsigned (*frame)(const struct bench *bench, unsigned frame);
};

enum {
    FIRST_USE_FRAMES = 10,
    MAX_RESOURCES = 1000,
};

/* Each ends with a row of zeros. */
extern const struct workload draw_workloads[], streaming_workloads[], game_workloads[];

/* ---- Props. What they make is released with the device. ---- */

struct vertex {
    float x, y, z, normal[3], u, v;
};
#define VERTEX_FVF (D3DFVF_XYZ | D3DFVF_NORMAL | D3DFVF_TEX1)

struct sprite_vertex {
    float x, y, z, rhw;
    D3DCOLOR color;
    float u, v;
};
#define SPRITE_FVF (D3DFVF_XYZRHW | D3DFVF_DIFFUSE | D3DFVF_TEX1)

void *keep(void *object);
void release_kept(void);

/* The target is a grid of small cells, and each draw covers the one of its number. */
D3DMATRIX cell_matrix(const struct bench *bench, unsigned number);
void cell_sprite(const struct bench *bench, unsigned number, struct sprite_vertex strip[4]);
D3DCOLOR cell_color(unsigned number);

/* A square from 0 to 1. bind_square() also sets its indices and FVF. */
IDirect3DVertexBuffer9 *make_square(const struct bench *bench);
void bind_square(const struct bench *bench);
void draw_square(const struct bench *bench);

IDirect3DTexture9 *make_texture(const struct bench *bench, D3DCOLOR color);
IDirect3DVertexShader9 *make_vertex_shader(const struct bench *bench, const char *text);
IDirect3DPixelShader9 *make_pixel_shader(const struct bench *bench, const char *text);

struct shader_pair {
    IDirect3DVertexShader9 *vertex;
    IDirect3DPixelShader9 *pixel;
};

/* From a file of tests/bench/shaders, which the variable BENCH_SHADERS names. */
struct shader_pair load_shader_pair(const struct bench *bench, const char *name);

/* Shaders that place the square by c0 to c3 and tint its texture by c4; place_square() sets those. */
void bind_shaders(const struct bench *bench);
void place_square(const struct bench *bench, unsigned number, D3DCOLOR color);

void set_state(const struct bench *bench, D3DRENDERSTATETYPE state, DWORD value);
void set_texture(const struct bench *bench, IDirect3DTexture9 *texture);

/* Spins on a query, as games do. */
void wait_for_query(IDirect3DQuery9 *query, void *data, DWORD size);
