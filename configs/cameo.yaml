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
      sitters: eNq9WduS2yAM_Zc-ezqIi2N_y04ednfap771_2dqBNgCJJCzbcdM4sSRELocHcjbt88dPn5-fIZP_3jfVvf-bXl7M9-DXcx39wg-voHdlp_vv37_eD6Ph29mMQsscN7LV1js4vlnhzQvA_GyC7g8HjfkbZQHFDxez3sbh1fqgGvqKJ6Gx4GGWYUWWBwKODTCl3uLH0O51xjj8ff9cPiKmlelHiuoCkXVbF3JM36oJuS1zjSZWsDX9544bb62IMjTb2L8YaDI1mvztWFUq20cJbvJC94J1-p0kfOcCro6o1ckeRrHPnU3dL7hvLVqwiaJ07Wp67VXc35pldCBRRu4wDPgwbuGSxmqEVr0IGogrxY62cCFDKHFLq7ThLVlhHSWtIULokKrz8mmsGkUigiFPsTxrBPMMKVDZ1efHXQ-ojVgeeIP95jMVi6Z5vsTIvGpKzrPtbgqHcDJpR3I0yaQVG0QLAoKeA1lpVkW1TbwboV7Vgk_UO0uI2uYOdV3yeOT2tQIaX74G70l9fPcoq_JDr1Q2rRRpBf9aElg_ZVExbsg6Bo4djps8oMXUrSvMZYBMO6m9to6K5NzWEyw5MbW2jFUezLXXS3nNGWrZxhAzllrhV7tyCgl-ggFVdtGMCGRSWI9cnc7LsfLi11gjRY-jje8iRpsLy9IP45f7yj6yPzzEe9U3QOLIgpH_0OaGz9sPQfm248h0SM1sl8a7aQxo-dg8bUiyNQ3D1N6xEDNVkRoQlDykFdr5ua4GRDCVM-MuxZYWev-zNizd7jD6dlrwsCwzZ14QyJ2VkXJCWwFARI6_iKmjxOacMj16qfELqYrUKDoCMY-IEE0gXYCRI64PSa0siCwHuHc0dmyI4v17ZUlHa-cy-eeEo4KCCpIsbnkcDkJSBFQZmB2wV58DQgjEZMCD4UVj2wtCHj5IYjyEBspsT8u24DyaF5bQZqVTwcqxqq5oLPZvHKpZQkjJ7LA-AEm7Yth6EQKRD1UFupTjsEKrsyR9hi8X6HKOiknuVVDtVZgqwGEWErNGcTV2bONwa2TpbRfaqXrfB7REV1mjaNSeUgpW-cRKMlIS6CAzzFhT12h301PQ5ZzeF0oAGpZl-MkRFqU9Qj4x_4NOZNT-zlJXsd95Qhxv3FquHJtD7Vsyoi53Dr7TYrNNFbTrzaOh2ML3dCrZngOlux4CBtDh97VrWUVdayoQxNRL7AkizHW6TCFF1MagXFxN6owZL8WZr21nHN8QpWYo7nGxs0-rMZw-G3DvF4V_KGNRhizgCH6OGQBTrUJAwZxXWcvCD2i7Qy223rBJT1E268gtcwE5n3tnuyoG3Yb30mHoHzllc70Sj81o47G8oeWb3C8QjuvaXiU9t8l2lXmstB4eOitf8gfzOgg5EZ23P4v7uV5X82snuloOQ8wdsOteaHisnAL4W1-d7hj0vO0eGy0o0y629q_9AbzPtKJRBQ_T9YM_v8yZwuAvGdPFMVhy94zbQIFTUhnbGVLmraZ-kClyaECelAHyghQcpeMv16If6e1wJfa0r-aF-40xGZ7Od6YNr8jW-KhT6unum0t_MX2_zVffYV2aGnWxJKJrB21mWktMNTsv-dzY4uKOrzSSC33XwBt_8_IAJ7PP7wwrio=
output: {formats: [svg, png]}
