/* A small chip. Every board that qemu emulates here has at least this much, at these addresses. */
MEMORY
{
  FLASH : ORIGIN = 0x00000000, LENGTH = 64K
  RAM : ORIGIN = 0x20000000, LENGTH = 16K
}
