/** What the recorder asks of a survey, and what it gets back. */
package dev.qtrace.agent.survey.facts;
