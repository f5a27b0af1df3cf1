/* The API fuzzer: seeded calls of every method, in random order, with arguments from the edges.
 *
 * It keeps the caller's half of the contract, and no more: a pointer is NULL or points to as much as the other
 * arguments promise, and an object is alive and of the right type, though perhaps another device's. */
#pragma once

#include "harness/harness.h"

#include <stddef.h>

/* ---- Rounds: fuzz.c ---- */

enum {
    CALLS_IN_A_ROUND = 10000,
};

/* A driver that is hard on flip9 for the length of a round's random calls. */
struct fuzz_driver {
    void (*turn_hostile)(HWND first_window, HWND second_window);
    void (*after_action)(void);
    void (*calm_down)(void);
};

/* While it is, any call may find the device lost or the memory full. */
extern bool fuzz_driver_is_hostile;

/* Makes a 9 and a 9Ex device, calls them at random, checks that they still work, and releases them. `driver` may be
 * NULL. Each round of a run has the next seed, so one that fails can be run alone. */
void fuzz_round(uint32_t seed, const struct fuzz_driver *driver);

unsigned long fuzz_call_count(void);
void fuzz_check_every_method_was_called(void);

/* ---- Objects: fuzz.c ---- */

#define INTERFACES(X)     \
    X(9Ex)                \
    X(Device9Ex)          \
    X(SwapChain9Ex)       \
    X(Texture9)           \
    X(CubeTexture9)       \
    X(VolumeTexture9)     \
    X(Surface9)           \
    X(Volume9)            \
    X(VertexBuffer9)      \
    X(IndexBuffer9)       \
    X(VertexDeclaration9) \
    X(VertexShader9)      \
    X(PixelShader9)       \
    X(StateBlock9)        \
    X(Query9)

#define KIND_OF(Name) KIND_##Name,
enum kind {
    INTERFACES(KIND_OF) KIND_COUNT,
};

/* An object of the device whose turn it is. NULL if it has none of the kind. */
void *own_object(enum kind kind);

/* The same, but now and then NULL or another device's. */
void *any_object(enum kind kind);
void *any_texture(void);

/* Where a method may put a new object. The fuzzer takes it from there after the action. */
void *result_for(enum kind kind);

/* Releases what the device whose turn it is has made. */
void release_children(void);

HWND any_window(void);

/* Notes that a vtable's slot was called. */
void count_call(enum kind kind, size_t offset, const char *method);

/* Calls a method on `object`, which is not NULL. */
#define CALL_ON(Name, object, Method, ...)                                      \
    (count_call(KIND_##Name, offsetof(IDirect3D##Name##Vtbl, Method), #Method), \
     ((IDirect3D##Name *)(object))->lpVtbl->Method(object, ##__VA_ARGS__))

/* Calls a method on some object of the kind, if there is one. */
#define CALL(Name, Method, ...)                           \
    __extension__({                                       \
        void *callee = own_object(KIND_##Name);           \
        if (callee)                                       \
            CALL_ON(Name, callee, Method, ##__VA_ARGS__); \
    })

#define DEVICE(Method, ...) CALL_ON(Device9Ex, own_object(KIND_Device9Ex), Method, ##__VA_ARGS__)

/* ---- Actions ---- */

void action_register(void (*run)(void), unsigned weight);

/* Defines a step that the fuzzer takes with a chance in proportion to `weight`. */
#define ACTION(name, weight)                                       \
    static void name(void);                                        \
    __attribute__((constructor)) static void register_##name(void) \
    {                                                              \
        action_register(name, weight);                             \
    }                                                              \
    static void name(void)

/* In an action, runs a statement half of the time. */
#define MAYBE(statement) (one_in(2) ? (void)(statement) : (void)0)

/* ---- Arguments: arguments.c ---- */

enum {
    NOISE_BYTES = 1 << 20,
};

void arguments_seed(uint32_t seed);

uint32_t below(uint32_t limit);
bool one_in(uint32_t chance);

#define ONE_OF(...) ((const uint32_t[]){__VA_ARGS__}[below(ARRAY_SIZE(((const uint32_t[]){__VA_ARGS__})))])

/* Mostly below `limit`; else the limit, its neighbour, or a number that overflows what it is added to. */
uint32_t number(uint32_t limit);

/* Some of the bits of `likely`; now and then any. */
uint32_t flags(uint32_t likely);

/* Mostly from 0 to 1; else negative, huge, infinite or NaN. */
float real(void);

/* A width or a height: small, or past every limit. */
uint32_t extent(void);

D3DFORMAT format(void);
D3DPOOL pool(void);
DWORD usage(void);
D3DMULTISAMPLE_TYPE multisample(void);
DWORD fvf(void);
DWORD sampler(void);
DWORD lock_flags(void);

/* Each may be NULL, and stays valid for a few more calls. */
const RECT *rect(void);
const D3DBOX *box(void);
const void *noise(void); /* NOISE_BYTES of floats, most of them between -1 and 1. */
void *output(void);      /* Room for NOISE_BYTES. */
