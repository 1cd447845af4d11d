/** Reads from class files which methods can put into, take from or release an object. */
package dev.qtrace.agent.survey.code;
