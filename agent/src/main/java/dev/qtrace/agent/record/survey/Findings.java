package dev.qtrace.agent.record.survey;

import dev.qtrace.agent.record.output.Ration;
import dev.qtrace.agent.record.tables.RecordedResource;
import dev.qtrace.agent.record.tables.Trace;
import dev.qtrace.agent.survey.facts.Failure;
import dev.qtrace.agent.survey.facts.Inquiry;
import dev.qtrace.agent.survey.facts.Role;
import java.io.IOException;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Writes the roles, failures and ends of surveys, and writes them again in each new segment. */
final class Findings {
    private static final int MOST_SUBJECTS = 1024;
    private static final int MOST_FAILURES = 128;

    private final Trace trace;
    private final Map<RecordedResource, Roles> roles = new LinkedHashMap<>();
    private final Map<Long, Failure> failures = new LinkedHashMap<>();
    private int segment = -1;
    private int methodsSeen;
    private @Nullable Inquiry last;
    private long lastEnd;
    private long lastDuration;

    Findings(Trace trace) {
        this.trace = trace;
    }

    void addRoles(RecordedResource subject, List<Role> found) throws IOException {
        if (found.isEmpty() || (roles.size() >= MOST_SUBJECTS && !roles.containsKey(subject))) {
            return;
        }
        Roles known = roles.get(subject);
        Roles latest = new Roles(subject, found, known == null ? new HashSet<>() : known.written);
        roles.put(subject, latest);
        latest.write();
    }

    void addFailures(List<Failure> found, long now) throws IOException {
        for (Failure failure : found) {
            if (failures.size() < MOST_FAILURES && failures.putIfAbsent(failure.fingerprint(), failure) == null) {
                write(failure, now);
            }
        }
    }

    void addEnd(Inquiry inquiry, long start, long now) throws IOException {
        Inquiry figures = new Inquiry(true);
        figures.objects = inquiry.objects;
        figures.complete = inquiry.complete;
        figures.cost = inquiry.cost;
        last = figures;
        lastEnd = now;
        lastDuration = now - start;
        segment = segment < 0 ? trace.out.segment() : segment;
        writeEnd(figures);
    }

    void update(long now) throws IOException {
        boolean fresh = segment >= 0 && segment != trace.out.segment();
        if (!fresh && methodsSeen == trace.stacks.methodCount()) {
            return;
        }
        methodsSeen = trace.stacks.methodCount();
        segment = fresh ? trace.out.segment() : segment;
        for (Iterator<Roles> all = roles.values().iterator(); all.hasNext(); ) {
            Roles one = all.next();
            if (fresh) {
                one.written.clear();
            }
            if (one.subject.retired) {
                all.remove();
            } else {
                one.write();
            }
        }
        if (fresh) {
            for (Failure failure : failures.values()) {
                if (trace.out.admits(Ration.DETAIL)) {
                    write(failure, now);
                }
            }
            if (last != null) {
                writeEnd(last);
            }
        }
    }

    private void writeEnd(Inquiry figures) throws IOException {
        trace.out.insist(Ration.DETAIL);
        trace.out
                .begin("survey")
                .put("time", lastEnd)
                .put("duration", lastDuration)
                .put("cpuNanos", figures.cost)
                .put("objects", figures.objects)
                .flag("complete", figures.complete)
                .end();
    }

    private void write(Failure failure, long now) throws IOException {
        trace.out.insist(Ration.DETAIL);
        trace.out.begin("failure").put("time", now);
        trace.describe(failure)
                .optional("path", failure.path == null ? null : failure.path.path)
                .end();
    }

    private final class Roles {
        final RecordedResource subject;
        final List<Role> all;
        final Set<String> written;
        private boolean waiting = true;

        Roles(RecordedResource subject, List<Role> all, Set<String> written) {
            this.subject = subject;
            this.all = all;
            this.written = written;
        }

        void write() throws IOException {
            if (!waiting && !written.isEmpty()) {
                return;
            }
            waiting = false;
            for (Role role : all) {
                if (role.remote && !trace.stacks.hasSeen(role.frame)) {
                    waiting = true;
                    continue;
                }
                String frame = role.frame.toString();
                if (written.add(role.role + frame + role.returns)) {
                    write(role, frame);
                }
            }
        }

        private void write(Role role, String frame) throws IOException {
            trace.out.insist(Ration.DETAIL);
            trace.stacks.noteClass(role.frame.getClassName());
            trace.begin("role", subject)
                    .put("role", role.role)
                    .put("frame", frame)
                    .optional("op", role.operation)
                    .optional("calls", role.calls)
                    .optional("loopEnd", role.loopEnd)
                    .flag("guessed", role.guessed)
                    .flag("onExit", role.onExit)
                    .flag("returns", role.returns)
                    .flag("inFinally", role.inFinally)
                    .flag("reference", role.reference)
                    .end();
        }
    }
}
