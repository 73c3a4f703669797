# Snake, for the Bitmap Display and the keyboard of RARS. Steer with w, a, s and d.
# Unit size: 8 x 8
# Display size: 256 x 128
# Base address: 0x10008000 (gp)

.eqv KEYBOARD 0xffff0000        # the ready bit; the key is in the next word
.eqv CELLS    512               # 32 by 16
.eqv SNAKE    0x43a047
.eqv FOOD     0xe53935

.data
body:   .space 2048             # the cells of the snake, as a ring
over:   .string "Game over. Length: "

.text
main:
    li   s0, 264                # the head's cell
    li   s1, 1                  # the step to the next cell
    li   s2, 0                  # where the head and the tail are in the ring
    li   s3, 0
    li   s4, 3                  # how much the snake has yet to grow
    jal  feed

turn:
    li   t0, KEYBOARD
    lw   t1, 0(t0)
    andi t1, t1, 1
    beqz t1, move
    lw   a0, 4(t0)
    mv   a1, s1
    jal  steer
    mv   s1, a0

move:
    add  s0, s0, s1
    andi s0, s0, 511            # it leaves at one edge and comes in at the other
    slli t0, s0, 2
    add  t0, t0, gp
    lw   t1, 0(t0)
    li   t2, SNAKE
    beq  t1, t2, finish
    sw   t2, 0(t0)
    la   t2, body
    add  t2, t2, s2
    sw   t0, 0(t2)
    addi s2, s2, 4
    andi s2, s2, 2047
    beqz t1, shrink
    addi s4, s4, 2
    jal  feed

shrink:
    addi s4, s4, -1
    bgez s4, rest
    li   s4, 0
    la   t2, body
    add  t2, t2, s3
    lw   t0, 0(t2)
    sw   zero, 0(t0)
    addi s3, s3, 4
    andi s3, s3, 2047

rest:
    li   a0, 120
    li   a7, 32                 # sleep
    ecall
    j    turn

finish:
    la   a0, over
    li   a7, 4
    ecall
    sub  a0, s2, s3
    andi a0, a0, 2047
    srli a0, a0, 2
    li   a7, 1
    ecall
    li   a7, 10
    ecall

# Takes a key and the present step, and gives the new step.
steer:
    mv   t0, a0
    li   a0, -32
    li   t1, 'w'
    beq  t0, t1, steered
    li   a0, -1
    li   t1, 'a'
    beq  t0, t1, steered
    li   a0, 32
    li   t1, 's'
    beq  t0, t1, steered
    li   a0, 1
    li   t1, 'd'
    beq  t0, t1, steered
    mv   a0, a1
steered:
    ret

# Puts food on a free cell.
feed:
    li   a0, 0
    li   a1, CELLS
    li   a7, 42                 # a random number below a1
    ecall
    slli a0, a0, 2
    add  a0, a0, gp
    lw   t0, 0(a0)
    bnez t0, feed
    li   t0, FOOD
    sw   t0, 0(a0)
    ret
