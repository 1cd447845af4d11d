/** The options that several commands share. */
package dev.qtrace.viewer.cli.options;
