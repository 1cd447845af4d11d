/** Starts a sample by its name. */
package dev.qtrace.samples;
