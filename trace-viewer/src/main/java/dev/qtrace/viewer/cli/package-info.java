/** The {@code qtrace} command, with one class for each subcommand. */
package dev.qtrace.viewer.cli;
