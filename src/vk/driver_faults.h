/* Faults of drivers, and of what lies between them and flip9, that rule out an extension. Any thread. */
#pragma once

#include "vk/adapter.h"

/* Why the extension must not be used on this adapter, or NULL if nothing is known against it. */
const char *vk_driver_fault(const struct vk_adapter *adapter, const char *extension);
