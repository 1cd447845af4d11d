/** jcstress tests of {@code CasRingQueue}, for the reorderings of real compilers and processors that Lincheck leaves out. */
package dev.qtrace.stress;
