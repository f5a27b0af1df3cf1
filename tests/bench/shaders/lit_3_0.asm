// Scenery with a normal map, a sun with four shadow samples, four point lights, and fog.
vs_3_0
dcl_position v0
dcl_normal v1
dcl_tangent v2
dcl_texcoord v3
dcl_position o0
dcl_texcoord o1.xy
dcl_texcoord1 o2
dcl_texcoord2 o3.xyz
dcl_texcoord3 o4
dcl_texcoord4 o5
dp4 r0.x, v0, c16
dp4 r0.y, v0, c17
dp4 r0.z, v0, c18
mov r0.w, v0.w
dp4 o0.x, r0, c0
dp4 o0.y, r0, c1
dp4 o0.z, r0, c2
dp4 r1.w, r0, c3
mov o0.w, r1.w
mul r1.w, r1.w, c11.x
exp o2.w, -r1.w
mov o2.xyz, r0
dp3 r1.x, v1, c16
dp3 r1.y, v1, c17
dp3 r1.z, v1, c18
dp3 r1.w, r1, r1
rsq r1.w, r1.w
mul o3.xyz, r1, r1.w
dp3 r1.x, v2, c16
dp3 r1.y, v2, c17
dp3 r1.z, v2, c18
dp3 r1.w, r1, r1
rsq r1.w, r1.w
mul o4.xyz, r1, r1.w
mov o4.w, v2.w
dp4 o5.x, r0, c4
dp4 o5.y, r0, c5
dp4 o5.z, r0, c6
dp4 o5.w, r0, c7
mad o1.xy, v3, c15, c15.zwzw
// pixel shader
ps_3_0
def c100, 2, -1, 1, 0.25
dcl_texcoord v0.xy
dcl_texcoord1 v1
dcl_texcoord2 v2.xyz
dcl_texcoord3 v3
dcl_texcoord4 v4
dcl_2d s0
dcl_2d s1
dcl_2d s7
texld r0, v0, s1
mad r0.xy, r0.wyzw, c100.x, c100.y
dp2add_sat r0.w, r0, -r0, c100.z
rsq r0.w, r0.w
rcp r0.z, r0.w
mov r1.xyz, v2
mul r2.xyz, r1.zxyw, v3.yzxw
mad r2.xyz, r1.yzxw, v3.zxyw, -r2
mul r2.xyz, r2, v3.w
mul r2.xyz, r2, r0.y
mad r2.xyz, v3, r0.x, r2
mad r2.xyz, v2, r0.z, r2
nrm r1.xyz, r2
add r3.xyz, c4, -v1
nrm r2.xyz, r3
mad r3.xy, c5.xyxy, v4.w, v4
mov r3.zw, v4
texldp r4, r3, s7
mov r8.x, r4.x
mad r3.xy, c5.zwzw, v4.w, v4
mov r3.zw, v4
texldp r4, r3, s7
mov r8.y, r4.x
mad r3.xy, c5.zyzy, v4.w, v4
mov r3.zw, v4
texldp r4, r3, s7
mov r8.z, r4.x
mad r3.xy, c5.xwxw, v4.w, v4
mov r3.zw, v4
texldp r4, r3, s7
mov r8.w, r4.x
dp4 r8.x, r8, c100.w
dp3_sat r8.y, r1, c0
mul r8.x, r8.x, r8.y
mul r3.xyz, r8.x, c1
add r5.xyz, r3, c2
add r4.xyz, r2, c0
nrm r7.xyz, r4
dp3_sat r4.x, r1, r7
pow r3.w, r4.x, c3.w
mul r6.xyz, r3, r3.w
add r3.xyz, c8, -v1
dp3 r3.w, r3, r3
rsq r4.w, r3.w
mad_sat r3.w, r3.w, -c8.w, c100.z
mul r3.w, r3.w, r3.w
mad r4.xyz, r3, r4.w, r2
mul r3.xyz, r3, r4.w
dp3_sat r3.x, r1, r3
mul r3.x, r3.x, r3.w
mul r3.xyz, r3.x, c9
add r5.xyz, r5, r3
nrm r7.xyz, r4
dp3_sat r4.x, r1, r7
pow r3.w, r4.x, c3.w
mad r6.xyz, r3, r3.w, r6
add r3.xyz, c10, -v1
dp3 r3.w, r3, r3
rsq r4.w, r3.w
mad_sat r3.w, r3.w, -c10.w, c100.z
mul r3.w, r3.w, r3.w
mad r4.xyz, r3, r4.w, r2
mul r3.xyz, r3, r4.w
dp3_sat r3.x, r1, r3
mul r3.x, r3.x, r3.w
mul r3.xyz, r3.x, c11
add r5.xyz, r5, r3
nrm r7.xyz, r4
dp3_sat r4.x, r1, r7
pow r3.w, r4.x, c3.w
mad r6.xyz, r3, r3.w, r6
add r3.xyz, c12, -v1
dp3 r3.w, r3, r3
rsq r4.w, r3.w
mad_sat r3.w, r3.w, -c12.w, c100.z
mul r3.w, r3.w, r3.w
mad r4.xyz, r3, r4.w, r2
mul r3.xyz, r3, r4.w
dp3_sat r3.x, r1, r3
mul r3.x, r3.x, r3.w
mul r3.xyz, r3.x, c13
add r5.xyz, r5, r3
nrm r7.xyz, r4
dp3_sat r4.x, r1, r7
pow r3.w, r4.x, c3.w
mad r6.xyz, r3, r3.w, r6
add r3.xyz, c14, -v1
dp3 r3.w, r3, r3
rsq r4.w, r3.w
mad_sat r3.w, r3.w, -c14.w, c100.z
mul r3.w, r3.w, r3.w
mad r4.xyz, r3, r4.w, r2
mul r3.xyz, r3, r4.w
dp3_sat r3.x, r1, r3
mul r3.x, r3.x, r3.w
mul r3.xyz, r3.x, c15
add r5.xyz, r5, r3
nrm r7.xyz, r4
dp3_sat r4.x, r1, r7
pow r3.w, r4.x, c3.w
mad r6.xyz, r3, r3.w, r6
texld r0, v0, s0
mul r6.xyz, r6, c3
mul r6.xyz, r6, r0.w
mad r0.xyz, r0, r5, r6
mov_sat r1.x, v1.w
lrp oC0.xyz, r1.x, r0, c6
mov oC0.w, c6.w
