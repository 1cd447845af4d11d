package dev.qtrace.agent.survey.code;

import dev.qtrace.agent.probe.control.Items;
import dev.qtrace.agent.record.jvm.Frames;
import dev.qtrace.agent.survey.facts.FieldPath;
import dev.qtrace.agent.survey.facts.Subject;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Decides whether a value in the code is the subject. A value is traced back through parameters, captured variables,
 * getters and assignments to its origins: fields, and the calls that create objects. The subject's own origins come
 * from the walk of the heap, and from the lines on which it was created and is waited on.
 */
final class Identity {
    enum Verdict {
        SAME,
        POSSIBLE,
        OTHER
    }

    private static final int MOST_STEPS = 200;
    private static final int MOST_SEED_STEPS = 12;
    private static final StackTraceElement[] NO_STACK = {};

    final Program program;
    final Verbs verbs;
    private final Set<String> settledFields;

    /** Keys of fields, and calls. */
    private final Set<Object> origins = new HashSet<>();

    private boolean creationKnown;

    /** The field that a waiting line uses. */
    @Nullable
    FieldPath path;

    /** {@code settledFields} hold other objects, unless they are among the subject's. */
    Identity(Subject subject, Program program, Set<String> settledFields) {
        this.program = program;
        verbs = new Verbs(subject, program);
        this.settledFields = settledFields;
        for (Frames stack : subject.waits) {
            seedReceiver(stack.elements, firstOutside(subject, stack.elements), 0);
        }
        FieldPath waitedOn = path != null ? path : fieldGivenIt();
        for (String field : subject.fields) {
            seedFromField(field);
        }
        if (subject.creation != null) {
            seedFromCreation(subject, subject.creation.elements);
        }
        path = waitedOn;
    }

    Verdict judge(Value value) {
        List<Value> pending = new ArrayList<>(Collections.singletonList(value));
        Set<Object> seen = new HashSet<>();
        boolean possible = false;
        for (int next = 0; next < pending.size(); next++) {
            if (next == MOST_STEPS) {
                return Verdict.POSSIBLE;
            }
            Verdict verdict = seen.add(pending.get(next)) ? step(pending.get(next), pending, seen) : Verdict.OTHER;
            if (verdict == Verdict.SAME) {
                return verdict;
            }
            possible |= verdict == Verdict.POSSIBLE;
        }
        return possible ? Verdict.POSSIBLE : Verdict.OTHER;
    }

    /** {@code OTHER} also where the verdict is left to the values that it adds to {@code pending}. */
    private Verdict step(Value value, List<Value> pending, Set<Object> seen) {
        switch (value.kind) {
            case THIS:
                return verbs.monitor && verbs.isOwnCode(value.type) ? Verdict.SAME : Verdict.OTHER;
            case CLASS:
                return origins.contains(value.type) ? Verdict.SAME : Verdict.OTHER;
            case FIELD:
                String key = program.keyOf(value);
                if (origins.contains(key)) {
                    return Verdict.SAME;
                }
                return settledFields.contains(key) || !seen.add(key)
                        ? Verdict.OTHER
                        : follow(program.storedIn(key), pending);
            case PARAMETER:
                return follow(passedAs(value), pending);
            case RESULT:
                return value.call == null ? Verdict.POSSIBLE : stepIntoCall(value.call, pending);
            case UNKNOWN:
                return Verdict.POSSIBLE;
            default:
                return Verdict.OTHER;
        }
    }

    private Verdict stepIntoCall(Call call, List<Value> pending) {
        if (origins.contains(call)) {
            return Verdict.SAME;
        }
        if (call.viewsALock()) {
            pending.add(Objects.requireNonNull(call.receiver));
            return Verdict.OTHER;
        }
        if (!creates(call)) {
            MethodCode getter = program.target(call);
            return follow(getter == null ? Collections.emptyList() : getter.returned, pending);
        }
        for (Value part : verbs.wrapped ? call.arguments : Value.NONE) {
            if (part.kind != Value.Kind.UNKNOWN && !part.type.isEmpty()) {
                pending.add(part);
            }
        }
        return creationKnown || (call.constructs() && !verbs.admits(call.owner)) ? Verdict.OTHER : Verdict.POSSIBLE;
    }

    private static Verdict follow(List<Value> sources, List<Value> pending) {
        pending.addAll(sources);
        return sources.isEmpty() ? Verdict.POSSIBLE : Verdict.OTHER;
    }

    /** A constructor, one of the JDK's factories, or a method that returns nothing but what such a call has made. */
    private boolean creates(Call call) {
        if (createsItself(call)) {
            return true;
        }
        MethodCode factory = program.target(call);
        return factory != null
                && factory.returned.size() == 1
                && factory.returned.get(0).kind == Value.Kind.RESULT
                && createsItself(factory.returned.get(0).call);
    }

    private static boolean createsItself(@Nullable Call call) {
        return call != null
                && (call.constructs()
                        || call.name.equals("newCondition")
                        || call.owner.equals("java.util.concurrent.Executors"));
    }

    private List<Value> passedAs(Value parameter) {
        List<Value> values = new ArrayList<>();
        for (Call call : program.callsOf(Objects.requireNonNull(parameter.method))) {
            values.add(parameter.index < call.arguments.length ? call.arguments[parameter.index] : Value.UNKNOWN);
        }
        return values;
    }

    /** Begins at the object on which a frame has called the next inner one. */
    private void seedReceiver(StackTraceElement[] stack, int frame, int steps) {
        List<Call> calls = program.callsAt(stack, frame);
        if (calls.size() == 1 && calls.get(0).receiver != null) {
            seed(calls.get(0).receiver, stack, frame, steps);
        }
    }

    /** The field into which the method that creates the subject puts it. */
    private @Nullable FieldPath fieldGivenIt() {
        for (Object origin : origins) {
            List<Value> stores = origin instanceof Call ? ((Call) origin).from.owner.stores : Collections.emptyList();
            for (Value store : stores) {
                if (store.stored.call == origin && store.field.indexOf('$') < 0) {
                    return new FieldPath(program.declarerOf(store), store.field, null);
                }
            }
        }
        return null;
    }

    private void seedFromCreation(Subject subject, StackTraceElement[] stack) {
        for (int frame = Math.max(firstOutside(subject, stack), 1); frame < stack.length; frame++) {

            int callee = frame - 1;
            List<Call> calls = Items.filter(
                    program.callsAt(stack, frame),
                    call -> call.owner.equals(stack[callee].getClassName()) || !call.constructs());
            if (calls.size() != 1 || !creates(calls.get(0))) {
                return;
            }
            Call only = calls.get(0);
            origins.add(only);
            creationKnown = true;
            // Unless the line is a factory's, whose caller then counts as the creator too.
            if (only.from.returned.size() != 1 || only.from.returned.get(0).call != only) {
                return;
            }
        }
    }

    private int firstOutside(Subject subject, StackTraceElement[] stack) {
        boolean queue = subject.kind.equals(Subject.QUEUE) || subject.kind.equals(Subject.INSIDE_QUEUE);
        int outside = 0;
        for (int frame = 0; frame < stack.length; frame++) {
            String name = stack[frame].getClassName();
            boolean own = queue && verbs.isOwnCode(name);
            if (own || (frame == outside && Frames.isInJdk(name))) {
                outside = frame + 1;
            } else if (!queue || frame > outside + 2) {
                break;
            }
        }
        return outside;
    }

    /** A lambda's field is {@code Host(captured types).arg$1}. */
    private void seedFromField(String key) {
        int open = key.indexOf('(');
        if (open < 0) {
            origins.add(key);
            seedIfOnly(program.storedIn(key), 0);
            return;
        }
        List<Call> lambdas =
                program.lambdasCapturing(key.substring(0, open), key.substring(open + 1, key.indexOf(')')));
        String place = key.substring(key.lastIndexOf('$') + 1);
        int index = place.length() == 1 ? place.charAt(0) - '1' : -1;
        if (lambdas.size() == 1 && index >= 0 && index < lambdas.get(0).captured.length) {
            seed(lambdas.get(0).captured[index], NO_STACK, 0, 1);
        }
    }

    /** Goes back only while there is one way, or the stack tells which was taken. {@code frame} is the value's own. */
    private void seed(Value value, StackTraceElement[] stack, int frame, int steps) {
        if (steps > MOST_SEED_STEPS) {
            return;
        }
        if (value.kind == Value.Kind.FIELD) {
            origins.add(program.keyOf(value));
            if (path == null && value.field.indexOf('$') < 0) {
                path = new FieldPath(program.declarerOf(value), value.field, null);
            }
            seedIfOnly(program.storedIn(program.keyOf(value)), steps);
        } else if (value.kind == Value.Kind.CLASS) {
            origins.add(value.type);
            path = path != null ? path : new FieldPath(value.type, "class", null);
        } else if (value.kind == Value.Kind.THIS) {
            seedReceiver(stack, frame + 1, steps + 1);
        } else if (value.kind == Value.Kind.PARAMETER) {
            List<Call> callers = program.callsAt(stack, frame + 1);
            if (callers.size() == 1
                    && callers.get(0).descriptor.equals(Objects.requireNonNull(value.method).descriptor)) {
                seed(callers.get(0).arguments[value.index], stack, frame + 1, steps + 1);
            } else {
                seedIfOnly(passedAs(value), steps);
            }
        } else if (value.kind == Value.Kind.RESULT && value.call != null) {
            seedCall(value.call, steps);
        }
    }

    private void seedCall(Call call, int steps) {
        origins.add(call);
        if (call.viewsALock()) {
            seedIfOnly(Collections.singletonList(Objects.requireNonNull(call.receiver)), steps);
        } else if (creates(call)) {
            creationKnown = true;
            for (Value part : verbs.wrapped ? call.arguments : Value.NONE) {
                if (part.type.startsWith("java.io.") || verbs.admits(part.type)) {
                    seedIfOnly(Collections.singletonList(part), steps);
                }
            }
        } else {
            MethodCode getter = program.target(call);
            seedIfOnly(getter == null ? Collections.emptyList() : getter.returned, steps);
        }
    }

    private void seedIfOnly(List<Value> sources, int steps) {
        if (sources.size() == 1) {
            seed(sources.get(0), NO_STACK, 0, steps + 1);
        }
    }
}
