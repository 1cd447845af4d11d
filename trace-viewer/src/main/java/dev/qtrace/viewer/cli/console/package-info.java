/** This process's own terminal and signals. */
package dev.qtrace.viewer.cli.console;
