/* IDirect3DDeviceManager9: lets a renderer, a mixer and a decoder take turns with one device. Any thread. */
#include "dxva2/dxva2.h"

#include "base/thread.h"

#include <stdlib.h>

/* What a HANDLE stands for. The HANDLE is its index plus one. */
struct device_handle {
    bool open;
    bool outdated;                     /* ResetDevice has run since it was opened. */
    IDirect3DStateBlock9 *saved_state; /* From UnlockDevice, for the next LockDevice. */
    IUnknown *service;
};

struct manager {
    IDirect3DDeviceManager9 iface;
    atomic_uint references;
    UINT reset_token;

    /* The rest is under the mutex. */
    struct mutex mutex;
    struct condition unlocked;
    IDirect3DDevice9 *device;
    struct device_handle *handles;
    size_t handle_count;
    HANDLE locking_handle; /* NULL while the device is not locked. */
    DWORD locking_thread;
    uint32_t lock_depth;
};

static void unlock_at_scope_end(struct manager *const *manager)
{
    mutex_unlock(&(*manager)->mutex);
}

/* Declares `name`, and holds its mutex until the block ends. */
#define LOCKED_MANAGER(name, iface)                                                                       \
    struct manager *const name __attribute__((cleanup(unlock_at_scope_end))) = (struct manager *)(iface); \
    mutex_lock(&(name)->mutex)

/* NULL unless the handle is open. The pointer is good until the mutex is let go. */
static struct device_handle *find_handle(const struct manager *manager, HANDLE handle)
{
    const size_t index = (size_t)handle - 1;

    return index < manager->handle_count && manager->handles[index].open ? &manager->handles[index] : NULL;
}

static HRESULT test_handle(const struct manager *manager, HANDLE handle)
{
    const struct device_handle *entry = find_handle(manager, handle);

    if (!entry)
        return refuse(E_HANDLE, "the device handle %p is not open", handle);
    return entry->outdated ? DXVA2_E_NEW_VIDEO_DEVICE : S_OK;
}

static void release_handle_objects(struct device_handle *entry)
{
    com_release(entry->saved_state);
    com_release(entry->service);
    entry->saved_state = NULL;
    entry->service = NULL;
}

static void unlock_device(struct manager *manager)
{
    manager->locking_handle = NULL;
    manager->lock_depth = 0;
    condition_wake_all(&manager->unlocked);
}

static HRESULT WINAPI manager_QueryInterface(IDirect3DDeviceManager9 *iface, REFIID iid, void **result)
{
    const bool known = iid && (IsEqualIID(iid, &IID_IUnknown) || IsEqualIID(iid, &IID_IDirect3DDeviceManager9));

    return com_answer(known ? iface : NULL, result);
}

static ULONG WINAPI manager_AddRef(IDirect3DDeviceManager9 *iface)
{
    return atomic_fetch_add(&((struct manager *)iface)->references, 1) + 1;
}

static ULONG WINAPI manager_Release(IDirect3DDeviceManager9 *iface)
{
    struct manager *manager = (struct manager *)iface;
    const ULONG references = atomic_fetch_sub(&manager->references, 1) - 1;

    if (references)
        return references;
    for (size_t i = 0; i < manager->handle_count; i++)
        release_handle_objects(&manager->handles[i]);
    com_release(manager->device);
    free(manager->handles);
    free(manager);
    return 0;
}

static HRESULT WINAPI manager_ResetDevice(IDirect3DDeviceManager9 *iface, IDirect3DDevice9 *device, UINT token)
{
    LOCKED_MANAGER(manager, iface);

    if (!device || token != manager->reset_token)
        return refuse(E_INVALIDARG, "the device is NULL, or the token is not this manager's");
    for (size_t i = 0; i < manager->handle_count; i++) {
        release_handle_objects(&manager->handles[i]);
        manager->handles[i].outdated = true;
    }
    IDirect3DDevice9_AddRef(device);
    com_release(manager->device);
    manager->device = device;
    unlock_device(manager);
    return S_OK;
}

static HRESULT WINAPI manager_OpenDeviceHandle(IDirect3DDeviceManager9 *iface, HANDLE *handle)
{
    LOCKED_MANAGER(manager, iface);
    size_t index = 0;

    if (!handle)
        return refuse_null();
    *handle = NULL;
    if (!manager->device)
        return refuse(DXVA2_E_NOT_INITIALIZED, "ResetDevice has not been called");
    while (index < manager->handle_count && manager->handles[index].open)
        index++;
    if (index == manager->handle_count) {
        struct device_handle *handles = realloc(manager->handles, (index + 1) * sizeof(*handles));

        if (!handles)
            return out_of_memory();
        manager->handles = handles;
        manager->handle_count++;
    }
    manager->handles[index] = (struct device_handle){.open = true};
    *handle = ULongToHandle((ULONG)index + 1);
    return S_OK;
}

static HRESULT WINAPI manager_CloseDeviceHandle(IDirect3DDeviceManager9 *iface, HANDLE handle)
{
    LOCKED_MANAGER(manager, iface);
    struct device_handle *entry = find_handle(manager, handle);

    if (!entry)
        return refuse(E_HANDLE, "the device handle %p is not open", handle);
    if (manager->locking_handle == handle)
        unlock_device(manager);
    release_handle_objects(entry);
    entry->open = false;
    return S_OK;
}

static HRESULT WINAPI manager_TestDevice(IDirect3DDeviceManager9 *iface, HANDLE handle)
{
    LOCKED_MANAGER(manager, iface);

    return test_handle(manager, handle);
}

/* The thread that holds the lock may take it again through the same handle. */
static bool may_lock(const struct manager *manager, HANDLE handle)
{
    return !manager->locking_handle ||
           (manager->locking_handle == handle && manager->locking_thread == GetCurrentThreadId());
}

static HRESULT WINAPI manager_LockDevice(IDirect3DDeviceManager9 *iface, HANDLE handle, IDirect3DDevice9 **device,
                                         BOOL block)
{
    LOCKED_MANAGER(manager, iface);
    HRESULT result;

    if (!device)
        return refuse_null();
    *device = NULL;
    if (!manager->device)
        return refuse(DXVA2_E_NOT_INITIALIZED, "ResetDevice has not been called");
    while (SUCCEEDED(result = test_handle(manager, handle)) && !may_lock(manager, handle)) {
        if (!block)
            return DXVA2_E_VIDEO_DEVICE_LOCKED;
        condition_wait(&manager->unlocked, &manager->mutex);
    }
    if (FAILED(result))
        return result;

    struct device_handle *entry = find_handle(manager, handle);

    if (entry->saved_state)
        IDirect3DStateBlock9_Apply(entry->saved_state);
    com_release(entry->saved_state);
    entry->saved_state = NULL;
    manager->locking_handle = handle;
    manager->locking_thread = GetCurrentThreadId();
    manager->lock_depth++;
    *device = manager->device;
    IDirect3DDevice9_AddRef(*device);
    return S_OK;
}

static HRESULT WINAPI manager_UnlockDevice(IDirect3DDeviceManager9 *iface, HANDLE handle, BOOL save_state)
{
    LOCKED_MANAGER(manager, iface);
    struct device_handle *entry = find_handle(manager, handle);
    HRESULT result = S_OK;

    if (!entry || manager->locking_handle != handle)
        return refuse(E_INVALIDARG, "the device is not locked through the handle %p", handle);
    if (--manager->lock_depth)
        return S_OK;
    if (save_state)
        result = IDirect3DDevice9_CreateStateBlock(manager->device, D3DSBT_ALL, &entry->saved_state);
    unlock_device(manager);
    return result;
}

static HRESULT WINAPI manager_GetVideoService(IDirect3DDeviceManager9 *iface, HANDLE handle, REFIID iid, void **service)
{
    LOCKED_MANAGER(manager, iface);
    HRESULT result = test_handle(manager, handle);

    if (!service)
        return refuse_null();
    *service = NULL;
    if (FAILED(result))
        return result;

    struct device_handle *entry = find_handle(manager, handle);

    if (!entry->service)
        result = DXVA2CreateVideoService(manager->device, &IID_IUnknown, (void **)&entry->service);
    return FAILED(result) ? result : IUnknown_QueryInterface(entry->service, iid, service);
}

static IDirect3DDeviceManager9Vtbl manager_vtable = {
    .QueryInterface = manager_QueryInterface,
    .AddRef = manager_AddRef,
    .Release = manager_Release,
    .ResetDevice = manager_ResetDevice,
    .OpenDeviceHandle = manager_OpenDeviceHandle,
    .CloseDeviceHandle = manager_CloseDeviceHandle,
    .TestDevice = manager_TestDevice,
    .LockDevice = manager_LockDevice,
    .UnlockDevice = manager_UnlockDevice,
    .GetVideoService = manager_GetVideoService,
};

/* The parameters have the names that dxva2api.h gives them. */
__declspec(dllexport) HRESULT WINAPI
    DXVA2CreateDirect3DDeviceManager9(UINT *token, IDirect3DDeviceManager9 **ppDXVAManager)
{
    static atomic_uint last_token;

    if (!token || !ppDXVAManager)
        return refuse_null();

    struct manager *manager = calloc(1, sizeof(*manager));

    *ppDXVAManager = (IDirect3DDeviceManager9 *)manager;
    if (!manager)
        return out_of_memory();
    manager->iface.lpVtbl = &manager_vtable;
    atomic_init(&manager->references, 1);
    *token = manager->reset_token = atomic_fetch_add(&last_token, 1) + 1;
    return S_OK;
}
