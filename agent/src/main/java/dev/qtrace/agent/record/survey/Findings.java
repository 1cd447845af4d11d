package dev.qtrace.agent.record.survey;

import dev.qtrace.agent.record.output.Ration;
import dev.qtrace.agent.record.tables.RecordedResource;
import dev.qtrace.agent.record.tables.Trace;
import dev.qtrace.agent.survey.facts.Failure;
import dev.qtrace.agent.survey.facts.Inquiry;
import dev.qtrace.agent.survey.facts.Lists;
import dev.qtrace.agent.survey.facts.Role;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Writes the roles, failures and ends of surveys, and writes them again in each new segment. */
final class Findings {
    private static final int MOST_SUBJECTS = 1024;
    private static final int MOST_FAILURES = 128;

    private final Trace trace;
    private final Map<RecordedResource, List<Role>> roles = new LinkedHashMap<>();

    /** The lines that this segment has for each subject. A later survey finds most of them again. */
    private final Map<RecordedResource, List<String>> written = new HashMap<>();

    private final Map<Long, Failure> failures = new LinkedHashMap<>();
    private int segment;
    private int methodsSeen;
    private @Nullable Inquiry last;
    private long lastEnd;
    private long lastDuration;

    Findings(Trace trace) {
        this.trace = trace;
    }

    void addRoles(RecordedResource subject, List<Role> found) throws IOException {
        if (!found.isEmpty() && (roles.size() < MOST_SUBJECTS || roles.containsKey(subject))) {
            roles.put(subject, found);
            writeNew(subject, found);
        }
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

        writeEnd(figures);
    }

    void update(long now) throws IOException {
        boolean fresh = segment != trace.out.segment();
        if (!fresh && methodsSeen == trace.stacks.methodCount()) {
            return;
        }
        methodsSeen = trace.stacks.methodCount();
        segment = trace.out.segment();
        for (RecordedResource subject : new ArrayList<>(roles.keySet())) {
            if (fresh || subject.retired) {
                written.remove(subject);
            }
            if (subject.retired) {
                roles.remove(subject);
            } else {
                writeNew(subject, Lists.in(roles, subject));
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

    private void writeNew(RecordedResource subject, List<Role> all) throws IOException {
        List<String> lines = Lists.in(written, subject);
        for (Role role : all) {
            if (role.segment != segment && (!role.remote || trace.stacks.hasSeen(role.frame))) {
                role.segment = segment;
                String line = role.role + role.frame + role.returns;
                if (!lines.contains(line)) {
                    lines.add(line);
                    write(subject, role);
                }
            }
        }
    }

    private void write(RecordedResource subject, Role role) throws IOException {
        trace.out.insist(Ration.DETAIL);
        trace.stacks.noteClass(role.frame.getClassName());
        trace.begin("role", subject)
                .put("role", role.role)
                .put("frame", role.frame.toString())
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
