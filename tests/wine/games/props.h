/* What the tests of games' habits share. Each of those tests replays, in a few calls, what a public bug report says
 * that a game does, and its comment names the game. The expected values come from the reports, their fixes and
 * Microsoft's reference. No game was run.
 *
 * A test opens a device, which stays in `game` with a scene begun, a black target, and no lighting, culling or depth
 * test. Objects are released when the test ends. */
#pragma once

#include "harness/scene.h"

#define BLACK 0xff000000
#define RED 0xffff0000
#define GREEN 0xff00ff00
#define BLUE 0xff0000ff
#define WHITE 0xffffffff

#define FOURCC(name) ((D3DFORMAT)MAKEFOURCC((name)[0], (name)[1], (name)[2], (name)[3]))
#define STREAMED (D3DUSAGE_DYNAMIC | D3DUSAGE_WRITEONLY)

extern IDirect3DDevice9 *game;

/* Calls a method of any interface, or of the device. OK() ends the test unless the device's method succeeds. */
#define CALL(object, method, ...) (object)->lpVtbl->method(object, ##__VA_ARGS__)
#define DEVICE(method, ...) CALL(game, method, ##__VA_ARGS__)
#define OK(method, ...) REQUIRE_OK(DEVICE(method, ##__VA_ARGS__))
#define STATES(...) SET_STATES(game, __VA_ARGS__)

void open_game(void);                /* On the shared device. */
void open_game_with(DWORD behavior); /* On a new one. */
void adopt_device(IDirect3DDevice9 *device);

/* ---- Geometry ---- */

#define VERTEX_FVF (D3DFVF_XYZ | D3DFVF_DIFFUSE | D3DFVF_TEX1)

struct vertex {
    float x, y, z;
    D3DCOLOR color;
    float u, v;
};

/* A triangle strip. */
struct quad {
    struct vertex corners[4];
};

/* These span the target's height, and the last three lie at a depth of 0.5. */
struct quad band(float left, float right, float z, D3DCOLOR color);
struct quad whole(D3DCOLOR color);
struct quad left_half(D3DCOLOR color);
struct quad right_half(D3DCOLOR color);

void draw(struct quad quad);

/* Draws a quad of the bound streams, in order or through the first six indices. */
void draw_stored(UINT quad);
void draw_indexed(UINT quad);

/* ---- Buffers ---- */

/* Room for some quads, bound to stream 0. */
IDirect3DVertexBuffer9 *bind_quads(UINT quads, DWORD usage, D3DPOOL pool);
struct quad *lock_quad(IDirect3DVertexBuffer9 *buffer, UINT index, DWORD flags);
void store_quad(IDirect3DVertexBuffer9 *buffer, UINT index, DWORD flags, struct quad quad);

IDirect3DVertexBuffer9 *bind_stream(UINT stream, D3DPOOL pool, const void *data, UINT size, UINT stride);

/* The six indices of a quad, each raised by `first_vertex`. */
IDirect3DIndexBuffer9 *bind_quad_indices(D3DPOOL pool, WORD first_vertex);

/* ---- Textures and surfaces, all square ---- */

IDirect3DTexture9 *new_texture(UINT side, UINT levels, DWORD usage, D3DFORMAT format, D3DPOOL pool);
IDirect3DSurface9 *new_target(UINT side, D3DFORMAT format, D3DMULTISAMPLE_TYPE samples);
IDirect3DSurface9 *new_depth(UINT side, D3DFORMAT format, D3DMULTISAMPLE_TYPE samples);
IDirect3DSurface9 *new_plain(UINT side, D3DFORMAT format, D3DPOOL pool);
IDirect3DSurface9 *level_of(IDirect3DTexture9 *texture, UINT level);
IDirect3DSurface9 *back_buffer(void);

/* For formats of 32 bits. */
void fill_locked(D3DLOCKED_RECT locked, UINT side, D3DCOLOR color);
void fill_surface(IDirect3DSurface9 *surface, DWORD lock_flags, D3DCOLOR color);

/* ---- Questions ---- */

IDirect3D9 *game_d3d(void);
bool is_offered(DWORD usage, D3DRESOURCETYPE type, D3DFORMAT format);
D3DCAPS9 game_caps(void);

/* These leave alpha out, and allow each channel an error of 2. */
#define CHECK_RGB(color, expected) CHECK_COLOR((color) | BLACK, (expected) | BLACK, 2)
#define CHECK_AT(x, y, expected) CHECK_RGB(read_pixel(game, x, y), expected)
#define CHECK_MIDDLE(expected) CHECK_AT(CENTER, CENTER, expected)
#define CHECK_HALVES(left, right) (CHECK_AT(CENTER / 2, CENTER, left), CHECK_AT(CENTER * 3 / 2, CENTER, right))

/* Runs a CHILD_TEST with some FLIP9_NAME=value. */
#define CHECK_CHILD(name, ...) CHECK_EQ(test_run_child(#name, ##__VA_ARGS__, NULL), 0)
