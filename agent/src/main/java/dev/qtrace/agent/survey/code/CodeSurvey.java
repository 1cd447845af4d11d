package dev.qtrace.agent.survey.code;

import dev.qtrace.agent.survey.facts.Inquiry;
import dev.qtrace.agent.survey.facts.Lists;
import dev.qtrace.agent.survey.facts.Pace;
import dev.qtrace.agent.survey.facts.Subject;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Answers an inquiry's questions about code. It needs no walk of the heap, but uses what one has found. */
public final class CodeSurvey {
    private static final int MOST_SUBJECTS = 256;

    /** Of the memory allowed, class files may take one part in this many. Read, they take about four times their size. */
    private static final int BYTES_PER_CLASS_BYTE = 24;

    private CodeSurvey() {}

    public static void run(Inquiry inquiry, List<WeakReference<Class<?>>> classes, Pace pace, long bytes) {
        List<Subject> subjects = chooseSubjects(inquiry);
        if (subjects.isEmpty()) {
            return;
        }
        Set<String> failed = Scope.nestsAround(inquiry.failures);
        Set<String> near = new LinkedHashSet<>();
        for (Subject subject : subjects) {
            near.addAll(Scope.nestsAround(subject));
        }
        near.addAll(failed);
        Scope scope = new Scope(classes);
        scope.choose(near, inquiry.methodsSeen.keySet());
        Program program = scope.read(pace, bytes / BYTES_PER_CLASS_BYTE);
        Set<Object> exitCode = ExitCode.find(program);
        for (Subject subject : subjects) {
            if (inquiry.cancelled) {
                return;
            }

            // What the walk saw in fields tells nothing of an object that it did not meet.
            boolean met = subject.object() != null && !subject.kind.equals(Subject.INSIDE_QUEUE);
            Identity identity = new Identity(subject, program, met ? inquiry.settledFields : Collections.emptySet());
            Set<String> around = Scope.nestsAround(subject);
            around.addAll(failed);
            subject.pathInCode = identity.path;
            subject.roles = new RoleSearch(identity, around, exitCode, inquiry.methodsSeen).run();
        }
    }

    /** Those with waiters first. Of the many queues in one field that merely hold work, a few stand for all. */
    private static List<Subject> chooseSubjects(Inquiry inquiry) {
        List<Subject> all = new ArrayList<>(inquiry.subjects);
        all.addAll(inquiry.found);
        all.addAll(inquiry.plain);
        List<Subject> waitedOn = new ArrayList<>();
        List<Subject> others = new ArrayList<>();
        Map<String, List<Subject>> byPath = new HashMap<>();
        for (Subject subject : all) {
            if (!subject.wantsRoles || subject.queue != null) {
                continue;
            }
            List<Subject> namesakes = Lists.in(byPath, subject.path == null ? "" : subject.path.path);
            if (!subject.waits.isEmpty()) {
                waitedOn.add(subject);
            } else if (namesakes.size() < MOST_SUBJECTS / 8) {
                namesakes.add(subject);
                others.add(subject);
            }
        }
        waitedOn.addAll(others);
        return Lists.first(waitedOn, MOST_SUBJECTS);
    }
}
