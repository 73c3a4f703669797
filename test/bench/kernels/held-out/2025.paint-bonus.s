# The picture is kept without the cursor in a copy at 0x2000, which has
# the layout of the display. gp points to the variables: the offset of
# the cursor is at 0(gp), and its colour is at 4(gp).

reset:
    li   sp, 0x1000
    li   gp, 0x1800
    li   t0, 1980               # This is 15 * 128 + 15 * 4.
    sw   t0, 0(gp)
    li   t0, 0xffffff
    sw   t0, 4(gp)
    jal  ra, draw_cursor

event_loop:
    la   t0, keyboard_ready
    lw   t1, 0(t0)
    andi t1, t1, 1
    beqz t1, event_loop
    la   t0, keyboard_data
    lbu  a0, 0(t0)
    addi t0, a0, -49 #-playback
    beqz t0, playback #-playback
    jal  ra, handle_key
    j    event_loop

playback: #-playback
    li   s2, 0x10000 #-playback
playback_next: #-playback
    lbu  a0, 0(s2) #-playback
    beqz a0, event_loop #-playback
    jal  ra, handle_key #-playback
    addi s2, s2, 1 #-playback
    j    playback_next #-playback

# This carries out the key in a0. s0 holds the old offset of the cursor,
# and s1 the address of that pixel in the copy.
handle_key:
    addi sp, sp, -12
    sw   ra, 0(sp)
    sw   s0, 4(sp)
    sw   s1, 8(sp)
    lw   s0, 0(gp)
    li   s1, 0x2000
    add  s1, s1, s0

compare_key:
    li   a1, 0
    li   a2, -1
    addi t0, a0, -119           # w goes up.
    beqz t0, key_move
    li   a2, 1
    addi t0, a0, -115           # s goes down.
    beqz t0, key_move
    li   a1, -1
    li   a2, 0
    addi t0, a0, -97            # a goes left.
    beqz t0, key_move
    li   a1, 1
    addi t0, a0, -100           # d goes right.
    beqz t0, key_move
    li   a1, 16 #-invert
    addi t0, a0, -114 #-invert
    beqz t0, key_invert #-invert
    li   a1, 8 #-invert
    addi t0, a0, -103 #-invert
    beqz t0, key_invert #-invert
    li   a1, 0 #-invert
    addi t0, a0, -98 #-invert
    beqz t0, key_invert #-invert
    addi t0, a0, -32 #-paint
    beqz t0, key_space #-paint
    addi t0, a0, -112 #-pick
    beqz t0, key_pick #-pick
    addi t0, a0, -109 #-mix
    beqz t0, key_mix #-mix
    j    key_done

# a1 and a2 are the steps to the right and downwards.
key_move:
    srli t0, s0, 2
    andi t0, t0, 31
    add  t0, t0, a1
    srli t1, s0, 7
    add  t1, t1, a2
    li   t2, 32                 # As an unsigned number, -1 is too large.
    bgeu t0, t2, key_done
    bgeu t1, t2, key_done
    slli t0, t0, 2
    slli t1, t1, 7
    or   t0, t0, t1
    sw   t0, 0(gp)
    lw   a0, 0(s1) #-uncover
    mv   a1, s0 #-uncover
    jal  ra, set_pixel #-uncover
    j    key_done

key_invert: #-invert
    li   t0, 255 #-invert
    sll  t0, t0, a1 #-invert
    lw   t1, 4(gp) #-invert
    xor  t1, t1, t0 #-invert
    sw   t1, 4(gp) #-invert
    j    key_done #-invert

key_space: #-paint
    lw   t0, 4(gp) #-paint
    sw   t0, 0(s1) #-paint
    j    key_done #-paint

key_pick: #-pick
    lw   t0, 0(s1) #-pick
    sw   t0, 4(gp) #-pick
    j    key_done #-pick

key_mix: #-mix
    mv   t3, s1 #-mix
    addi t4, gp, 4 #-mix
    addi t5, s1, 3 #-mix
mix_channel: #-mix
    lbu  t0, 0(t3) #-mix
    lbu  t1, 0(t4) #-mix
    add  t0, t0, t1 #-mix
    srli t0, t0, 1 #-mix
    sb   t0, 0(t4) #-mix
    addi t3, t3, 1 #-mix
    addi t4, t4, 1 #-mix
    bne  t3, t5, mix_channel #-mix

key_done:
    jal  ra, draw_cursor #-redraw
    lw   s1, 8(sp)
    lw   s0, 4(sp)
    lw   ra, 0(sp)
    addi sp, sp, 12
    ret

draw_cursor:
    addi sp, sp, -4
    sw   ra, 0(sp)
    lw   a0, 4(gp)
    lw   a1, 0(gp)
    jal  ra, set_pixel
    lw   ra, 0(sp)
    addi sp, sp, 4
    ret

# The pixel at the offset a1 gets the colour a0.
set_pixel:
    la   t0, display
    add  t0, t0, a1
    sw   a0, 0(t0)
    ret
