# An engraved portrait in front of a stack of curves, which turn back at a gap round it.
# The picture is of Grace Hopper, by James S. Davis of the US Navy, in the public domain.
version: 2
page: {size: 210x210mm, margin: 14mm, color: "#fbf8f1"}
pens:
  sand: {color: "#f3dfb2", width: 2.4mm}
  coral: {color: "#e0836a", width: 0.5mm}
  night: {color: "#161c30", width: 0.25mm}
layers:
  - name: stack
    pen: [sand, coral]
    curve: {shape: rectangle, iterations: [8, 12], round: 1}
    # The gap follows the layer that draws this photo, wherever you move it.
    clip: {sitters: admiral.jpg, keep: outside, gap: 2mm}
    unbroken: true
  - name: portrait
    pen: night
    place: {x: 10%, y: 10%, width: 80%, height: 90%, anchor: bottom}
    engrave:
      image: admiral.jpg
      background: bare
      # What plotkit found in the photo, so that this example needs no model.
      sitters: eNq9WcuS3CoM_ZesXSkkwI9vmerFZOpmdXf5_6oY8TAYCeSZJGWqx2O3hBDS0RH99u3jgB8_f3z4D7e976t9_7a8vZnvHo5tMd_ttmL4A-iWn-____rv9Tpfv5nFLLBAuecuoE-_4OL4b5zSkuR54QI2je2BPAb5KHsqMfRp6QlrB6sD0veTkjgcDXqFCi2wWBKwZITL90gqfL5XqAmCnhuWPknzqlmUoxm9PFwwdawoOtMN1fi01pkm0wq49t5dTlOszQvy9ZOw_zBQhO3aXGtYrRVpTzVucoJ3_KPV9Ypc5zujVyR5msbRBuUoJN3IW-tUj5HF67Xp8tVyaspDVEIHLlaISAY8eNdUQcR6G-7oUamBtFroZD23ZQQtweS7Jsot08ag6-KmT5UMUf6uz8qmsGHks0gNfYTjSSeYYUj7zq5iHWt7pdVnxPcpmq2cM7fYqzHSLTYrLYuxDZg0xvSrYAMpPK_UsoCuGUUhlilI7U0DCvc3JTCYi9QeMrT6oVPLrrlebQRRUznUPSguV4FuMJvMjWl2CJaxT4oBpQhgHd2nWhBCFbgVK7cRoxucEKG-izov7O_d27W92Aal60wub00lAm0E004d0Vx7lZxiyt7O4GXIKVPZRK8OYpQjEgnpekIio8R2RsF-XpaXF6oAhOJlTuE13gQN2MsL0tv57YNEt8Q_t3Cnqh6UE0E4bUGYm_7Zew7Mlx9TZUaVIselESeFmTwHi6vCADMHxjxMrhEDNUcWqQOiJg9ptWZuzhQZYapnxl0zqqxtfebXZWWTsp6jJQwM2zwqb0jEDlWUvIItL0BCRRMm4WM5glj0wOKmxC6EK9RA0RGMY0CCLmv2FLaFUFTj0CYE5WOK4zJMzG-npoWYY7n0lHBmgFdBCqaUo-VEICVAmYHZBXvh0xOMBEzyPBQ2PPJugafLDUE0z9X3se68sOvs5XmxgTRcJLtaxqq5oLPZfOZSy1aMvJIFZj0wKV8MQ6-kQNTTy5ZTjsEKoN1Npsfg_QpN1Ekxya0amrUCmw0g7KVUnEFcHZYyxlojnizFfuku3cbziI7oImu8K3yejWWhIUHw6CztLm2UPXWDflKEi_QLUzttiXxlFAC1rE37xO-0LOsI8M_2jTiTVfsqSl7HfSbT0wenhitX9mykcTr6aFPp7JsUTDRWQyL3rlPO5Hwjr44Pr6Idm3BaaNV10yZ_MH3P-cYpd9QJLAloj3U6TObFruIAVMztg0zyF_PDSGJ2dUbE7Mv1P449za7PxtBU7BTXq4I_3HfDj1nAEH0ssQCrasKAQVzb2QtCjbhXBuxaL7ikh2j7FaSWmcC8rj2THVXDrvEd7lHLVz5TmcxDlGe5xpTT3vkGxyu085obj9L-ulRXlbks3Dw8rsR_jz-Y0UHINDo-Jwsde_gXkdXzblBWUGDshkfzQsNl4RHCY_obEU9rczw2OqjLCrXxoGMf7bxbrEtBvJysGfr9RfXz4uLiScRORq_UWWOf0uKi19KSYmqJ4YHDXLXRTxwGHXnXywrg-jgR_0xpgS-Vpb81LzwpiLf2ctyY3r5XtcRDnzZvdW0t_MHy_zVffYV2aGnWxJKJLI7KzDQXGGr2z-NZfwQwyd5JIUXut4C6_L8CA3i9fgMDEK6M
output: {formats: [svg, png]}
