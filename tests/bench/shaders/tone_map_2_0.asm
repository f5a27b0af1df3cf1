// The scene and its bloom, from floats to the screen, with a vignette.
vs_2_0
dcl_position v0
dcl_texcoord v3
m4x4 oPos, v0, c0
mad oT0.xy, v3, c15, c15.zwzw
// pixel shader
ps_2_0
def c30, 0.2126, 0.7152, 0.0722, 1
def c31, 0.454545, -0.5, 0, 0
dcl t0.xy
dcl_2d s3
dcl_2d s4
texld r0, t0, s3
texld r1, t0, s4
mad r0.xyz, r1, c0.x, r0
mul r0.xyz, r0, c0.y
dp3 r0.w, r0, c30
mul r1.w, r0.w, c0.z
add r1.w, r1.w, c30.w
add r2.w, r0.w, c30.w
rcp r2.w, r2.w
mul r1.w, r1.w, r2.w
lrp r2.xyz, c0.w, r0, r0.w
mul r0.xyz, r2, r1.w
add r1.xy, t0, c31.y
dp2add r1.x, r1, r1, c31.z
mul r1.x, r1.x, c1.x
add_sat r1.x, -r1.x, c30.w
mul r0.xyz, r0, r1.x
log r1.x, r0.x
log r1.y, r0.y
log r1.z, r0.z
mul r1.xyz, r1, c31.x
exp r0.x, r1.x
exp r0.y, r1.y
exp r0.z, r1.z
mov r0.w, c30.w
mov oC0, r0
