/* What flip9.h adds to a device for video players. */
#pragma once

#include "d3d9/object.h"

/* The device's QueryInterface: for the interfaces of flip9.h, and for its own. */
HRESULT video_query_device(struct device *device, REFIID iid, void **result);
