/* What the application attaches to a resource, by GUID. */
#include "d3d9/device_state.h"

#include <stdlib.h>

struct private_data {
    struct private_data *next;
    GUID guid;
    IUnknown *unknown; /* For D3DSPD_IUNKNOWN, with a reference; `bytes` then holds the pointer too. */
    DWORD size;
    BYTE bytes[];
};

/* The link that points to the entry, or the NULL at the list's end. */
static struct private_data **find(struct object *object, REFGUID guid)
{
    struct private_data **link = &object->private_data;

    while (*link && !IsEqualGUID(&(*link)->guid, guid))
        link = &(*link)->next;
    return link;
}

static void unlink_entry(struct private_data **link)
{
    struct private_data *entry = *link;

    *link = entry->next;
    if (entry->unknown)
        IUnknown_Release(entry->unknown);
    free(entry);
}

void object_free_private_data(struct object *object)
{
    while (object->private_data)
        unlink_entry(&object->private_data);
}

HRESULT WINAPI object_SetPrivateData(struct object *object, REFGUID guid, const void *data, DWORD size, DWORD flags)
{
    LOCKED_DEVICE(device, object->device);
    bool is_interface = flags & D3DSPD_IUNKNOWN;

    if (!guid || !data)
        return invalid_call("the GUID or the data is NULL");
    if (is_interface && size != sizeof(IUnknown *))
        return invalid_call("D3DSPD_IUNKNOWN needs the size of a pointer, not %lu", size);

    struct private_data *entry = size < INT32_MAX ? malloc(sizeof(*entry) + size) : NULL;

    if (!entry)
        return out_of_memory("private data");
    *entry = (struct private_data){.guid = *guid, .size = size, .unknown = is_interface ? (IUnknown *)data : NULL};
    memcpy(entry->bytes, is_interface ? (const void *)&data : data, size);
    if (entry->unknown)
        IUnknown_AddRef(entry->unknown);

    struct private_data **old = find(object, guid);

    if (*old)
        unlink_entry(old);
    entry->next = object->private_data;
    object->private_data = entry;
    return D3D_OK;
}

HRESULT WINAPI object_GetPrivateData(struct object *object, REFGUID guid, void *data, DWORD *size)
{
    LOCKED_DEVICE(device, object->device);

    if (!guid)
        return invalid_call("the GUID is NULL");

    const struct private_data *entry = *find(object, guid);

    if (!entry)
        return D3DERR_NOTFOUND;
    if (!size)
        return invalid_call("the size is NULL");

    DWORD room = *size;

    *size = entry->size;
    if (!data)
        return D3D_OK;
    if (room < entry->size)
        return D3DERR_MOREDATA;
    if (entry->unknown)
        IUnknown_AddRef(entry->unknown);
    memcpy(data, entry->bytes, entry->size);
    return D3D_OK;
}

HRESULT WINAPI object_FreePrivateData(struct object *object, REFGUID guid)
{
    LOCKED_DEVICE(device, object->device);

    if (!guid)
        return invalid_call("the GUID is NULL");

    struct private_data **link = find(object, guid);

    if (!*link)
        return D3DERR_NOTFOUND;
    unlink_entry(link);
    return D3D_OK;
}
