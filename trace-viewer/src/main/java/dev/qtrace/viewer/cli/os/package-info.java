/** What the operating system tells of processes and terminals: much on Linux, and what Java knows elsewhere. */
package dev.qtrace.viewer.cli.os;
