/** What every output that goes to a file shares. */
package dev.qtrace.viewer.render;
