package dev.qtrace.agent.survey.code;

import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Finds the methods that shutdown hooks run. */
final class ExitCode {
    private static final int MOST_CALLS = 3;

    private ExitCode() {}

    /** The hooks' own methods and those that they call, and the method references that are hooks themselves. */
    static Set<Object> find(Program program) {
        Set<Object> found = new HashSet<>();
        for (Call call : program.callsNamed("addShutdownHook")) {
            if (call.owner.equals("java.lang.Runtime") && call.arguments.length == 1) {
                addHook(program, call.arguments[0], found, 0);
            }
        }
        return found;
    }

    /** A thread, or what one was made from. */
    private static void addHook(Program program, Value hook, Set<Object> found, int depth) {
        Call call = hook.call;
        if (depth > MOST_CALLS) {
            return;
        }
        if (hook.kind == Value.Kind.FIELD) {
            for (Value stored : program.storedIn(program.keyOf(hook))) {
                addHook(program, stored, found, depth + 1);
            }
        } else if (hook.kind == Value.Kind.LAMBDA && call != null) {
            found.add(call);
            addMethod(program, program.target(call), found, 0);
        } else if (call != null || hook.kind == Value.Kind.THIS) {
            for (MethodCode method : program.methodsOf(hook.type)) {
                addMethod(program, method.name.equals("run") ? method : null, found, 0);
            }
            for (Value part : call == null ? Value.NONE : call.arguments) {
                addHook(program, part, found, depth + 1);
            }
        }
    }

    private static void addMethod(Program program, @Nullable MethodCode method, Set<Object> found, int calls) {
        if (method != null && found.add(method) && calls < MOST_CALLS) {
            for (Call call : method.calls) {
                addMethod(program, program.target(call), found, calls + 1);
            }
        }
    }
}
