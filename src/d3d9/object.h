/* The COM base. It is the first member of every object, so a pointer to an interface is a pointer to its object.
 *
 * An object has two counts. The application sees *references*. flip9 takes *holds*, for bindings and state blocks:
 * they are invisible, and cost no atomic operation, since the device's lock covers them. While an object has
 * references it has one hold for all of them, and one reference on its device. It dies with its last hold. */
#pragma once

#include "base/list.h"
#include "d3d9/refusal.h"

struct device;
struct object;

struct object_class {
    const char *name;
    void *vtable;             /* Never const, since overlays patch it; flip9 never calls through it. */
    const IID *interfaces[4]; /* Besides IUnknown. */
    const IID *ex_interface;  /* Offered only by the objects of Direct3D 9Ex. */

    /* Each hook may be NULL, and runs under the device's lock. */
    void (*destroy)(struct object *object); /* Frees what the object owns, but not the object. */

    /* When a lost Vulkan device is replaced. `drop` destroys the object's render_* objects and leaves NULL in their
     * place; `restore` makes them again, on the new device->render, and is false when out of memory. Nothing is bound
     * meanwhile. Either may run twice in a row, and `destroy` may follow either. */
    void (*drop)(struct object *object);
    bool (*restore)(struct object *object);
};

struct object {
    void *vtable;
    struct object *owner;  /* Whose counts these are: the object's own, or for a level its texture's. */
    struct device *device; /* NULL in IDirect3D9 and in the device itself. */
    uint32_t holds;
    atomic_uint references;
    bool blocks_reset; /* While the application has a reference, a Direct3D 9 Reset fails: D3DPOOL_DEFAULT. */
    bool orphaned;     /* See object_orphan_children. */
    const struct object_class *class;
    struct object *container; /* GetContainer's answer, or NULL for the device. Not counted: clear it if it dies. */
    struct private_data *private_data;
    struct list sibling; /* In device->children. */
};

/* A zeroed object of `size` bytes, with one hold and no reference, or NULL. Keep the hold, for an implicit object;
 * or let go of it, to destroy one that could not be completed; or publish it. */
void *object_create(struct device *device, const struct object_class *class, size_t size);

/* Turns the creator's hold into the application's first reference, and returns the interface. */
void *object_publish(struct object *object);

/* For a zeroed object inside the allocation of `owner`, which is its container and whose counts it shares. No hook
 * of its class is called, and the owner's `destroy` calls object_free_private_data on it. */
void object_init_part(struct object *part, const struct object_class *class, struct object *owner);
void object_free_private_data(struct object *object);

/* For getters: adds a reference and returns the interface. NULL gives NULL. */
void *object_reference(void *object);

/* Only for object_let_go. */
void object_destroy(struct object *object);

/* Destroys the objects that died inside a window procedure which had interrupted a method. Under the device's lock. */
void object_destroy_postponed(struct device *device);

/* Both take any object or NULL, under the device's lock. */
static inline void object_hold(void *object)
{
    if (object)
        ((struct object *)object)->owner->holds++;
}

static inline void object_let_go(void *object)
{
    if (object && UNLIKELY(--((struct object *)object)->owner->holds == 0))
        object_destroy(((struct object *)object)->owner);
}

/* Whether an argument, which is not NULL, was made by `device`. */
static inline bool object_belongs_to(const void *object, const struct device *device)
{
    return ((const struct object *)object)->device == device;
}

/* For a device that a program released, in a loop, from under its children. They die now, and what is left of them
 * is never freed, since the program may yet release them. */
void object_orphan_children(struct device *device);

/* Frees the remains of dead objects, when the DLL is unloaded. */
void object_free_remains(void);

/* ---- Methods that interfaces share. They take the device's lock where they need it. ---- */

HRESULT WINAPI object_QueryInterface(struct object *object, REFIID iid, void **result);
ULONG WINAPI object_AddRef(struct object *object);
ULONG WINAPI object_Release(struct object *object);
HRESULT WINAPI object_GetDevice(struct object *object, IDirect3DDevice9 **device);
HRESULT WINAPI object_GetContainer(struct object *object, REFIID iid, void **result);
HRESULT WINAPI object_SetPrivateData(struct object *object, REFGUID guid, const void *data, DWORD size, DWORD flags);
HRESULT WINAPI object_GetPrivateData(struct object *object, REFGUID guid, void *data, DWORD *size);
HRESULT WINAPI object_FreePrivateData(struct object *object, REFGUID guid);

/* Rows of a vtable. The casts change only the type of the first parameter. */
#define OBJECT_UNKNOWN_METHODS \
    .QueryInterface = (void *)object_QueryInterface, .AddRef = (void *)object_AddRef, .Release = (void *)object_Release
#define OBJECT_CHILD_METHODS OBJECT_UNKNOWN_METHODS, .GetDevice = (void *)object_GetDevice
#define OBJECT_PRIVATE_DATA_METHODS                                                                   \
    .SetPrivateData = (void *)object_SetPrivateData, .GetPrivateData = (void *)object_GetPrivateData, \
    .FreePrivateData = (void *)object_FreePrivateData
#define OBJECT_CONTAINER_METHOD .GetContainer = (void *)object_GetContainer
