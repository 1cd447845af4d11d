package dev.qtrace.viewer.dumps.read;

import java.util.regex.Matcher;

/** What is written from the JVM's {@code ThreadInfo}: its {@code toString}, VisualVM's dump, and the text of Spring Boot's actuator. */
final class ThreadInfoText extends TextDialect {

    ThreadInfoText() {
        super(
                "\" (daemon )?(?:prio=\\d++ )?(?:- Thread t@|[Ii]d=(?=(?:\\S++ ){1,4}?(?:state=)?(?:RUNNABLE|BLOCKED|TIMED_W|WAITING|cpu=)))(\\d++)");
    }

    @Override
    void readHeading(Matcher heading, String line, ThreadDraft thread, DumpDraft dump) {
        String rest = line.substring(heading.end());
        thread.daemon = heading.group(1) != null;
        thread.id = heading.group(2);
        thread.stateIn(rest);
        StackLines.readLocks(rest, thread, dump);
    }
}
