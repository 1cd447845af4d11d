/** Reads the options, and starts and ends one trace. */
package dev.qtrace.agent.session;
