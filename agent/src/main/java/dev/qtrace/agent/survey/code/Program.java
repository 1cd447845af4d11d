package dev.qtrace.agent.survey.code;

import dev.qtrace.agent.probe.control.Items;
import dev.qtrace.agent.record.jvm.Frames;
import dev.qtrace.agent.survey.facts.Lists;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The classes that have been read, and the cross-references between them. */
final class Program {
    private final Scope scope;
    private final Map<String, ClassCode> classes = new HashMap<>();
    private final Map<String, List<Call>> callsByName = new HashMap<>();
    private final Map<String, List<Value>> storesByName = new HashMap<>();

    /** {@code scope} answers for the hierarchy, which includes classes that are not read. */
    Program(Scope scope) {
        this.scope = scope;
    }

    void add(ClassCode code) {
        classes.put(code.name, code);
        for (MethodCode method : code.methods) {
            for (Call call : method.calls) {
                Lists.in(callsByName, call.name).add(call);
            }
        }
        for (Value store : code.stores) {
            Lists.in(storesByName, store.field).add(store);
        }
    }

    List<Call> callsNamed(String name) {
        return callsByName.getOrDefault(name, Collections.emptyList());
    }

    Set<String> calledNames() {
        return callsByName.keySet();
    }

    /** The calls that can reach a method. Through the JDK's interfaces anything can, so those do not count, JDBC's aside. */
    List<Call> callsOf(MethodCode method) {
        String declarer = method.owner.name;
        return Items.filter(callsNamed(method.name), call -> {
            boolean general = Frames.isInJdk(call.owner) && !call.owner.startsWith("java.sql.");
            return call.descriptor.equals(method.descriptor)
                    && (call.owner.equals(declarer)
                            || (!call.constructs()
                                    && (target(call) == method
                                            || (call.receiver != null && !general && isA(declarer, call.owner)))));
        });
    }

    /** The method that a call names, if its class has been read. */
    @Nullable
    MethodCode target(Call call) {
        for (ClassCode code = classes.get(call.owner); code != null; code = superOf(code)) {
            for (MethodCode method : code.methods) {
                if (method.name.equals(call.name) && method.descriptor.equals(call.descriptor)) {
                    return method;
                }
            }
        }
        return null;
    }

    List<MethodCode> methodsOf(String className) {
        ClassCode code = classes.get(className);
        return code == null ? Collections.emptyList() : code.methods;
    }

    /** The calls on a frame's line that can have led to the next inner frame. None if the stack lacks either. */
    List<Call> callsAt(StackTraceElement[] stack, int frame) {
        if (frame < 1 || frame >= stack.length) {
            return new ArrayList<>();
        }
        return Items.filter(
                callsIn(stack[frame].getClassName()),
                call -> call.line == stack[frame].getLineNumber()
                        && call.from.name.equals(stack[frame].getMethodName())
                        && call.name.equals(stack[frame - 1].getMethodName())
                        && !call.isDeferred());
    }

    private List<Call> callsIn(String className) {
        List<Call> calls = new ArrayList<>();
        methodsOf(className).forEach(method -> calls.addAll(method.calls));
        return calls;
    }

    /** The class that declares a field, which an instruction can name by a subclass. */
    String declarerOf(Value field) {
        String name = field.field.replace("[]", "");
        for (ClassCode code = classes.get(field.owner); code != null; code = superOf(code)) {
            if (code.fields.contains(name)) {
                return code.name;
            }
        }
        return field.owner;
    }

    /** As the walk of the heap names it. */
    String keyOf(Value field) {
        return declarerOf(field) + "." + field.field;
    }

    List<Value> storedIn(String key) {
        List<Value> values = new ArrayList<>();
        for (Value store :
                storesByName.getOrDefault(key.substring(key.lastIndexOf('.') + 1), Collections.emptyList())) {
            if (keyOf(store).equals(key)) {
                values.add(store.stored);
            }
        }
        return values;
    }

    /** The lambdas and method references of a class that capture objects of just these types. */
    List<Call> lambdasCapturing(String className, String descriptors) {
        return Items.filter(callsIn(className), call -> descriptors.equals(call.captures));
    }

    boolean isA(String className, String supertype) {
        Class<?> type = scope.classNamed(className);
        Class<?> other = scope.classNamed(supertype);
        return className.equals(supertype) || (type != null && other != null && other.isAssignableFrom(type));
    }

    private @Nullable ClassCode superOf(ClassCode code) {
        ClassCode parent = classes.get(code.superName);
        // A class file that has changed on disk could close a circle.
        return parent != null && parent != code && isA(code.name, parent.name) ? parent : null;
    }
}
