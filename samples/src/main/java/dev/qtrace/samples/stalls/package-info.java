/** Small programs with one known stall each. */
package dev.qtrace.samples.stalls;
