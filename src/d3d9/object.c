#include "d3d9/device_state.h"

#include <malloc.h>
#include <stdlib.h>

/* Programs release objects once too often, which Windows' heap happens to forgive. So the memory of the newest dead
 * objects is kept, with a count of zero. */
enum {
    MAX_REMAINS = 256,
};

static _Atomic(struct object *) remains[MAX_REMAINS];
static atomic_uint next_remains;

static void init(struct object *object, const struct object_class *class, struct device *device, struct object *owner)
{
    object->vtable = class->vtable;
    object->class = class;
    object->device = device;
    object->owner = owner;
    list_init(&object->sibling);
}

void *object_create(struct device *device, const struct object_class *class, size_t size)
{
    struct object *object = calloc(1, size);

    if (!object)
        return NULL;
    init(object, class, device, object);
    object->holds = 1;
    if (device) {
        mutex_lock(&device->children_mutex);
        list_append(&device->children, &object->sibling);
        mutex_unlock(&device->children_mutex);
    }
    return object;
}

void object_init_part(struct object *part, const struct object_class *class, struct object *owner)
{
    init(part, class, owner->device, owner);
    part->container = owner;
}

void *object_publish(struct object *object)
{
    atomic_store(&object->references, 1);
    if (object->device)
        atomic_fetch_add(&object->device->object.references, 1);
    return object;
}

/* A window procedure may release an object in the middle of a method that uses it, if that method has to wait. */
static void postpone(struct object *object)
{
    if (!object->device) {
        log_warn("a window procedure has released the %s from inside another call: it is kept", object->class->name);
        return;
    }
    mutex_lock(&object->device->children_mutex);
    list_remove(&object->sibling);
    list_append(&object->device->postponed_children, &object->sibling);
    mutex_unlock(&object->device->children_mutex);
}

void object_destroy_postponed(struct device *device)
{
    while (!wait_is_interrupted()) {
        struct list *first;

        mutex_lock(&device->children_mutex);
        first = device->postponed_children.next;
        mutex_unlock(&device->children_mutex);
        if (first == &device->postponed_children)
            return;
        object_destroy(CONTAINER_OF(first, struct object, sibling));
    }
}

void object_destroy(struct object *object)
{
    if (UNLIKELY(wait_is_interrupted())) {
        postpone(object);
        return;
    }
    if (object->device) {
        mutex_lock(&object->device->children_mutex);
        list_remove(&object->sibling);
        mutex_unlock(&object->device->children_mutex);
    }
    if (object->class->destroy)
        object->class->destroy(object);
    object_free_private_data(object);
    if (!object->device)
        _expand(object, sizeof(*object)); /* In place. A device is large, and has no parts to be released. */
    if (!object->orphaned)
        free(atomic_exchange(&remains[atomic_fetch_add(&next_remains, 1) % MAX_REMAINS], object));
}

void object_orphan_children(struct device *device)
{
    /* A child's death may take any other with it, so all are taken off the list before the first dies. */
    struct list orphans;

    list_init(&orphans);
    LIST_FOR_EACH (node, &device->children) {
        struct object *child = CONTAINER_OF(node, struct object, sibling);

        if (atomic_exchange(&child->references, 0)) {
            log_warn("the device was released before its %s", child->class->name);
            child->orphaned = true;
            list_remove(node);
            list_append(&orphans, node);
        }
    }
    while (!list_is_empty(&orphans)) {
        struct object *child = CONTAINER_OF(orphans.next, struct object, sibling);

        list_remove(&child->sibling);
        object_let_go(child);
    }
}

void object_free_remains(void)
{
    for (size_t i = 0; i < MAX_REMAINS; i++)
        free(atomic_exchange(&remains[i], NULL));
}

void *object_reference(void *object)
{
    if (object)
        object_AddRef(object);
    return object;
}

ULONG WINAPI object_AddRef(struct object *object)
{
    struct object *owner = object->owner;
    ULONG references = atomic_fetch_add(&owner->references, 1) + 1;

    if (references == 1 && owner->device) {
        LOCKED_DEVICE(device, owner->device);

        atomic_fetch_add(&device->object.references, 1);
        object_hold(owner);
    }
    return references;
}

ULONG WINAPI object_Release(struct object *object)
{
    struct object *owner = object->owner;
    struct device *device = owner->device;
    unsigned references = atomic_load(&owner->references);

    do {
        if (references == 0) {
            log_warn("Release: this %s has no reference left", object->class->name);
            return 0;
        }
    } while (!atomic_compare_exchange_weak(&owner->references, &references, references - 1));

    /* At exit the other threads are dead, perhaps inside a lock, and the system is about to free everything. */
    if (references > 1 || process_is_exiting())
        return references - 1;
    if (!device) {
        object_let_go(owner);
        return 0;
    }
    device_lock(device);
    object_let_go(owner);
    device_unlock(device);
    object_Release(&device->object);
    return 0;
}

static bool offers(const struct object *object, REFIID iid)
{
    const struct object_class *class = object->class;

    for (size_t i = 0; i < ARRAY_COUNT(class->interfaces) && class->interfaces[i]; i++) {
        if (IsEqualIID(iid, class->interfaces[i]))
            return true;
    }
    if (class->ex_interface && IsEqualIID(iid, class->ex_interface))
        return object->device && object->device->extended;
    return IsEqualIID(iid, &IID_IUnknown);
}

HRESULT WINAPI object_QueryInterface(struct object *object, REFIID iid, void **result)
{
    if (!result)
        return refuse(E_POINTER, "no place for the result");
    *result = NULL;
    if (!iid || !offers(object, iid)) {
        log_trace("QueryInterface: a %s has no interface %08lx", object->class->name, iid ? iid->Data1 : 0);
        return E_NOINTERFACE;
    }
    *result = object_reference(object);
    return S_OK;
}

HRESULT WINAPI object_GetDevice(struct object *object, IDirect3DDevice9 **device)
{
    if (!device)
        return invalid_call("no place for the device");
    *device = object_reference(object->device);
    return D3D_OK;
}

HRESULT WINAPI object_GetContainer(struct object *object, REFIID iid, void **result)
{
    LOCKED_DEVICE(device, object->device);

    if (!result)
        return invalid_call("no place for the container");
    return object_QueryInterface(object->container ? object->container : &device->object, iid, result);
}
