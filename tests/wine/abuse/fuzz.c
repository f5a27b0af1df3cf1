/* The fuzzer's loop, and its objects. FUZZ_TRACE=1 names each call. */
#include "fuzz.h"

enum {
    KEPT_OF_A_KIND = 6,
    MAX_SLOTS = sizeof(IDirect3DDevice9ExVtbl) / sizeof(void *),
    MAX_TICKETS = 1024,
};

#define DESCRIBE(Name) {"IDirect3D" #Name, sizeof(IDirect3D##Name##Vtbl) / sizeof(void *)},
static const struct {
    const char *name;
    size_t slots;
} interfaces[] = {INTERFACES(DESCRIBE)};

/* A device, the Direct3D object that made it, and its children. */
struct family {
    IUnknown *objects[KIND_COUNT][KEPT_OF_A_KIND];
    HWND window;
};

static struct family families[2], *family;
static IUnknown *results[KIND_COUNT];
static void (*tickets[MAX_TICKETS])(void);
static unsigned ticket_count;
static bool called[KIND_COUNT][MAX_SLOTS], tracing;
static unsigned long calls;

bool fuzz_driver_is_hostile;

void action_register(void (*run)(void), unsigned weight)
{
    while (weight-- && ticket_count < MAX_TICKETS)
        tickets[ticket_count++] = run;
}

void count_call(enum kind kind, size_t offset, const char *method)
{
    called[kind][offset / sizeof(void *)] = true;
    calls++;
    if (tracing)
        test_note("%lu: family %d, %s::%s", calls, (int)(family - families), interfaces[kind].name, method);
}

static void *object_of(const struct family *owner, enum kind kind)
{
    uint32_t first = below(KEPT_OF_A_KIND);

    for (uint32_t i = 0; i < KEPT_OF_A_KIND; i++) {
        if (owner->objects[kind][(first + i) % KEPT_OF_A_KIND])
            return owner->objects[kind][(first + i) % KEPT_OF_A_KIND];
    }
    return NULL;
}

void *own_object(enum kind kind)
{
    return object_of(family, kind);
}

void *any_object(enum kind kind)
{
    return one_in(12) ? NULL : object_of(one_in(8) ? &families[below(2)] : family, kind);
}

void *any_texture(void)
{
    return any_object(ONE_OF(KIND_Texture9, KIND_Texture9, KIND_CubeTexture9, KIND_VolumeTexture9));
}

HWND any_window(void)
{
    return one_in(8) ? families[below(2)].window : one_in(16) ? (HWND)(uintptr_t)0xdead : NULL;
}

static void release(IUnknown **object)
{
    if (*object)
        IUnknown_Release(*object);
    *object = NULL;
}

static void keep_result(enum kind kind)
{
    IUnknown **place = &family->objects[kind][below(KEPT_OF_A_KIND)];

    if (kind <= KIND_Device9Ex)
        release(&results[kind]);
    if (!results[kind])
        return;
    release(place);
    *place = results[kind];
    results[kind] = NULL;
}

void *result_for(enum kind kind)
{
    keep_result(kind);
    return one_in(50) ? NULL : &results[kind];
}

void release_children(void)
{
    for (enum kind kind = KIND_Device9Ex + 1; kind < KIND_COUNT; kind++) {
        release(&results[kind]);
        for (size_t i = 0; i < KEPT_OF_A_KIND; i++)
            release(&family->objects[kind][i]);
    }
}

static void release_last_reference(void *device)
{
    CHECK_EQ(IUnknown_Release((IUnknown *)device), 0);
}

/* The plain objects are called through 9Ex's vtables too, which is beyond any contract. */
static void start_family(bool extended)
{
    D3DPRESENT_PARAMETERS parameters = windowed_parameters(family->window);
    DWORD behavior = ONE_OF(D3DCREATE_HARDWARE_VERTEXPROCESSING, D3DCREATE_HARDWARE_VERTEXPROCESSING,
                            D3DCREATE_MIXED_VERTEXPROCESSING, D3DCREATE_SOFTWARE_VERTEXPROCESSING) |
                     ONE_OF(0, D3DCREATE_MULTITHREADED);
    IDirect3D9 *d3d = extended ? (IDirect3D9 *)create_d3d_ex() : create_d3d();

    family->objects[KIND_9Ex][0] = (IUnknown *)d3d;
    REQUIRE_OK(IDirect3D9_CreateDevice(d3d, 0, D3DDEVTYPE_HAL, family->window, behavior, &parameters,
                                       (IDirect3DDevice9 **)&family->objects[KIND_Device9Ex][0]));
    test_defer(release_last_reference, family->objects[KIND_Device9Ex][0]);
}

/* Whatever was done to it, the device must still work, unless it is a 9Ex device that the driver has hung. */
static void end_family(void)
{
    IDirect3DDevice9 *device = own_object(KIND_Device9Ex);
    D3DPRESENT_PARAMETERS parameters = windowed_parameters(family->window);

    release_children();
    if (fuzz_driver_is_hostile && family != families &&
        IDirect3DDevice9Ex_CheckDeviceState((IDirect3DDevice9Ex *)device, NULL) == D3DERR_DEVICEHUNG)
        return;
    parameters.BackBufferWidth = parameters.BackBufferHeight = TARGET_SIZE;
    REQUIRE_OK(IDirect3DDevice9_Reset(device, &parameters));
    set_state(device, D3DRS_SRGBWRITEENABLE, FALSE);
    clear_target(device, 0xff00ff00);
    CHECK_PIXEL(device, 8, 8, 0xff00ff00);
}

void fuzz_round(uint32_t seed, const struct fuzz_driver *driver)
{
    unsigned long last_call = calls + CALLS_IN_A_ROUND;

    REQUIRE(ticket_count < MAX_TICKETS);
    tracing = test_parameter("FUZZ_TRACE", 0);
    test_set_timeout(300);
    test_note("FUZZ_SEED=%u, after %lu calls", seed, calls);
    arguments_seed(seed);
    for (family = families; family < families + 2; family++) {
        family->window = create_window((int)(family - families) * 100, 0, TARGET_SIZE, TARGET_SIZE);
        start_family(family != families);
    }
    fuzz_driver_is_hostile = driver != NULL;
    if (driver)
        driver->turn_hostile(families[0].window, families[1].window);
    while (calls < last_call) {
        family = &families[below(2)];
        tickets[below(ticket_count)]();
        for (enum kind kind = 0; kind < KIND_COUNT; kind++) {
            if (results[kind])
                keep_result(kind);
        }
        if (driver)
            driver->after_action();
    }
    if (driver)
        driver->calm_down();
    for (family = families; family < families + 2; family++)
        end_family();
    test_clean_up();
}

unsigned long fuzz_call_count(void)
{
    return calls;
}

void fuzz_check_every_method_was_called(void)
{
    for (enum kind kind = 0; kind < KIND_COUNT; kind++) {
        for (size_t slot = 0; slot < interfaces[kind].slots; slot++) {
            if (!called[kind][slot])
                FAIL("method %zu of %s was never called", slot, interfaces[kind].name);
        }
    }
}
