// One direction of a bloom's blur, from a texture of floats.
vs_2_0
dcl_position v0
dcl_texcoord v3
m4x4 oPos, v0, c0
mad oT0.xy, v3, c15, c15.zwzw
// pixel shader
ps_2_0
dcl t0.xy
dcl_2d s3
add r0.xy, t0, c0
add r1.xy, t0, c1
add r2.xy, t0, c2
add r3.xy, t0, c3
add r4.xy, t0, c4
add r5.xy, t0, c5
add r6.xy, t0, c6
add r7.xy, t0, c7
add r8.xy, t0, c8
texld r0, r0, s3
texld r1, r1, s3
texld r2, r2, s3
texld r3, r3, s3
texld r4, r4, s3
texld r5, r5, s3
texld r6, r6, s3
texld r7, r7, s3
texld r8, r8, s3
mul r0, r0, c0.z
mad r0, r1, c1.z, r0
mad r0, r2, c2.z, r0
mad r0, r3, c3.z, r0
mad r0, r4, c4.z, r0
mad r0, r5, c5.z, r0
mad r0, r6, c6.z, r0
mad r0, r7, c7.z, r0
mad r0, r8, c8.z, r0
mov oC0, r0
