// Terrain: four layers mixed by a map, with cliffs, a sun with a shadow, and haze that thins with height.
float4x4 to_clip : register(c0);
float4x4 to_shadow : register(c4);
float4 eye : register(c10);
float4 tiling : register(c15);

void main(float4 position : POSITION, float3 normal : NORMAL, float2 place : TEXCOORD0, out float4 clip : POSITION,
          out float4 places : TEXCOORD0, out float3 to_eye : TEXCOORD1, out float3 surface : TEXCOORD2,
          out float4 shadow : TEXCOORD3)
{
    float blend = saturate(distance(position.xyz, eye.xyz) * eye.w - 1);
    float4 morphed = float4(position.x, lerp(position.y, place.y, blend), position.z, 1);

    clip = mul(morphed, to_clip);
    shadow = mul(morphed, to_shadow);
    places = float4(place, morphed.xz * tiling.xy);
    to_eye = eye.xyz - morphed.xyz;
    surface = normalize(normal);
}
// pixel shader
sampler2D mixture : register(s0);
sampler2D ground : register(s1);
sampler2D rock : register(s2);
sampler2D shadow_map : register(s7);
float4 sun_direction : register(c0);
float4 sun_color : register(c1);
float4 sky : register(c2);
float4 earth : register(c3);
float4 scales : register(c4);
float4 haze : register(c5);
float4 haze_color : register(c6);

float4 main(float4 places : TEXCOORD0, float3 to_eye : TEXCOORD1, float3 surface : TEXCOORD2,
            float4 shadow : TEXCOORD3) : COLOR
{
    float4 weights = tex2D(mixture, places.xy);
    float3 normal = normalize(surface);

    weights /= dot(weights, float4(1, 1, 1, 1));
    float3 color = tex2D(ground, places.zw * scales.x).rgb * weights.x + tex2D(ground, places.wz * scales.y).rgb * weights.y +
                   tex2D(rock, places.zw * scales.z).rgb * weights.z + tex2D(rock, places.wz * scales.w).rgb * weights.w;
    color = lerp(tex2D(rock, to_eye.xy * scales.x).rgb, color, smoothstep(0.6, 0.8, normal.y));

    float3 light = lerp(earth.rgb, sky.rgb, normal.y * 0.5 + 0.5) +
                   sun_color.rgb * saturate(dot(normal, sun_direction.xyz)) * tex2Dproj(shadow_map, shadow).x;
    float thickness = length(to_eye) * haze.x * exp(-haze.y * (haze.z - to_eye.y));
    float glow = pow(saturate(dot(normalize(to_eye), -sun_direction.xyz)), 8);
    return float4(lerp(lerp(haze_color.rgb, sun_color.rgb, glow), color * light, saturate(exp(-thickness))), 1);
}
