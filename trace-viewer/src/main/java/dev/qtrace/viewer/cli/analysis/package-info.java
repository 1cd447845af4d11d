/** Reads and diagnoses traces for a command, and shows how far it has come. */
package dev.qtrace.viewer.cli.analysis;
