/** What was there before the agent came: a walk of the heap and a reading of bytecode, on a thread of their own. */
package dev.qtrace.agent.survey;
