package dev.qtrace.agent.survey.code;

import dev.qtrace.agent.probe.control.Text;
import dev.qtrace.agent.survey.facts.Lists;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import net.bytebuddy.jar.asm.Handle;
import net.bytebuddy.jar.asm.Label;
import net.bytebuddy.jar.asm.MethodVisitor;
import net.bytebuddy.jar.asm.Opcodes;
import net.bytebuddy.jar.asm.Type;
import org.jspecify.annotations.Nullable;

/**
 * Runs once through a method, tracking where each value on the operand stack and in the locals came from. Paths that
 * jump forward are merged; loops are not iterated, so a local that a loop changes is known by its first value.
 */
final class Simulation extends MethodVisitor {
    /** The change in the stack's height for the conversions and comparisons, from I2L to DCMPG. */
    private static final int[] CONVERSIONS = {1, 0, 1, -1, -1, 0, 0, 1, 1, -1, 0, -1, 0, 0, 0, -3, -1, -1, -3, -3};

    private final MethodCode method;
    private final Map<Label, State> jumps = new HashMap<>();
    private final Map<Label, List<Label>> handlersFrom = new HashMap<>();
    /** How many calls come before each label. */
    private final Map<Label, Integer> callsBefore = new HashMap<>();

    private State state = new State();
    private boolean reachable = true;
    private int line = -1;

    Simulation(MethodCode method, boolean isStatic) {
        super(Opcodes.ASM9);
        this.method = method;
        int local = 0;
        if (!isStatic) {
            Value self = new Value(Value.Kind.THIS, method.owner.name);
            self.method = method;
            state.locals.put(local++, self);
        }
        Type[] parameters = Type.getArgumentTypes(method.descriptor);
        for (int index = 0; index < parameters.length; index++) {
            Value parameter = new Value(Value.Kind.PARAMETER, nameOf(parameters[index]));
            parameter.method = method;
            parameter.index = index;
            state.locals.put(local, parameter);
            local += parameters[index].getSize();
        }
    }

    @Override
    public void visitTryCatchBlock(Label start, Label end, Label handler, @Nullable String type) {
        Lists.in(handlersFrom, start).add(handler);
    }

    @Override
    public void visitLabel(Label label) {
        callsBefore.put(label, method.calls.size());
        State jumped = jumps.remove(label);
        if (jumped != null) {
            state = reachable ? state.merge(jumped) : jumped;
        } else if (!reachable) {
            state.stack.clear();
        }
        reachable = true;
        for (Label handler : handlersFrom.getOrDefault(label, Collections.emptyList())) {
            State caught = state.copy();
            caught.stack.clear();
            caught.stack.add(Value.UNKNOWN);
            jumps.putIfAbsent(handler, caught);
        }
    }

    @Override
    public void visitLineNumber(int number, Label start) {
        line = number;
    }

    @Override
    public void visitJumpInsn(int opcode, Label target) {
        boolean compares = opcode >= Opcodes.IF_ICMPEQ && opcode <= Opcodes.IF_ACMPNE;
        pop(compares ? 2 : opcode == Opcodes.GOTO || opcode == Opcodes.JSR ? 0 : 1);
        jump(target);
        reachable = opcode != Opcodes.GOTO;
    }

    @Override
    public void visitTableSwitchInsn(int min, int max, Label otherwise, Label... labels) {
        visitLookupSwitchInsn(otherwise, new int[0], labels);
    }

    @Override
    public void visitLookupSwitchInsn(Label otherwise, int[] keys, Label[] labels) {
        pop(1);
        jump(otherwise);
        for (Label label : labels) {
            jump(label);
        }
        reachable = false;
    }

    @Override
    public void visitVarInsn(int opcode, int local) {
        if (opcode >= Opcodes.ILOAD && opcode <= Opcodes.ALOAD) {
            push(
                    state.locals.getOrDefault(local, Value.UNKNOWN),
                    opcode == Opcodes.LLOAD || opcode == Opcodes.DLOAD ? 2 : 1);
        } else if (opcode != Opcodes.RET) {
            state.locals.put(local, pop(opcode == Opcodes.LSTORE || opcode == Opcodes.DSTORE ? 2 : 1));
        }
    }

    @Override
    public void visitIntInsn(int opcode, int operand) {
        replace(opcode == Opcodes.NEWARRAY ? 0 : 1);
    }

    @Override
    public void visitLdcInsn(Object constant) {
        if (constant instanceof Type && ((Type) constant).getSort() == Type.OBJECT) {
            push(new Value(Value.Kind.CLASS, nameOf((Type) constant)), 1);
        } else {
            push(Value.UNKNOWN, constant instanceof Long || constant instanceof Double ? 2 : 1);
        }
    }

    @Override
    public void visitMultiANewArrayInsn(String descriptor, int dimensions) {
        replace(1 - dimensions);
    }

    @Override
    public void visitTypeInsn(int opcode, String type) {
        if (opcode == Opcodes.NEW) {
            push(new Value(Value.Kind.RESULT, ClassCode.binaryName(type)), 1);
        } else if (opcode != Opcodes.CHECKCAST) {
            replace(0);
        }
    }

    @Override
    public void visitFieldInsn(int opcode, String owner, String name, String descriptor) {
        Type type = Type.getType(descriptor);
        Value field = Value.field(ClassCode.binaryName(owner), name, nameOf(type));
        if (opcode == Opcodes.GETSTATIC || opcode == Opcodes.GETFIELD) {
            pop(opcode == Opcodes.GETFIELD ? 1 : 0);
            push(field, type.getSize());
        } else {
            store(field, pop(type.getSize()), type.getSort() == Type.OBJECT);
            pop(opcode == Opcodes.PUTFIELD ? 1 : 0);
        }
    }

    @Override
    public void visitInsn(int opcode) {
        if (opcode == Opcodes.ACONST_NULL) {
            push(Value.NULL, 1);
        } else if (opcode >= Opcodes.ICONST_M1 && opcode <= Opcodes.DCONST_1) {
            boolean wide = opcode == Opcodes.LCONST_0 || opcode == Opcodes.LCONST_1 || opcode >= Opcodes.DCONST_0;
            push(Value.UNKNOWN, wide ? 2 : 1);
        } else if (opcode >= Opcodes.IALOAD && opcode <= Opcodes.SALOAD) {
            Value array = pop(2);
            method.removes |= array.kind == Value.Kind.FIELD;
            push(array.element(), opcode == Opcodes.LALOAD || opcode == Opcodes.DALOAD ? 2 : 1);
        } else if (opcode >= Opcodes.IASTORE && opcode <= Opcodes.SASTORE) {
            Value value = pop(opcode == Opcodes.LASTORE || opcode == Opcodes.DASTORE ? 2 : 1);
            store(pop(2).element(), value, opcode == Opcodes.AASTORE);
        } else if (opcode >= Opcodes.POP && opcode <= Opcodes.SWAP) {
            shuffle(opcode);
        } else if (opcode >= Opcodes.IADD && opcode <= Opcodes.LXOR) {
            boolean negates = opcode >= Opcodes.INEG && opcode <= Opcodes.DNEG;
            boolean shifts = opcode >= Opcodes.ISHL && opcode <= Opcodes.LUSHR;
            int size = 1 + opcode % 2;
            pop(size + (negates ? 0 : shifts ? 1 : size));
            push(Value.UNKNOWN, size);
        } else if (opcode >= Opcodes.I2L && opcode <= Opcodes.DCMPG) {
            replace(CONVERSIONS[opcode - Opcodes.I2L]);
        } else if ((opcode >= Opcodes.IRETURN && opcode <= Opcodes.RETURN) || opcode == Opcodes.ATHROW) {
            if (opcode < Opcodes.RETURN) {
                method.returned.add(pop(opcode == Opcodes.LRETURN || opcode == Opcodes.DRETURN ? 2 : 1));
            }
            reachable = false;
        } else if (opcode == Opcodes.ARRAYLENGTH) {
            replace(0);
        } else if (opcode != Opcodes.NOP) {
            pop(1);
        }
    }

    @Override
    public void visitMethodInsn(int opcode, String internalOwner, String name, String descriptor, boolean onInterface) {
        Value[] arguments = popArguments(descriptor);
        Value receiver = opcode == Opcodes.INVOKESTATIC ? null : pop(1);
        Type returned = Type.getReturnType(descriptor);
        if (isNoise(internalOwner)) {
            // Boxing leaves an argument an argument.
            push(name.equals("valueOf") && arguments.length == 1 ? arguments[0] : Value.UNKNOWN, returned.getSize());
            return;
        }
        boolean constructs = name.equals("<init>");
        Handle target = new Handle(Opcodes.H_INVOKEVIRTUAL, internalOwner, name, descriptor, onInterface);
        Call call = new Call(method, line, target, constructs ? null : receiver, arguments);
        method.calls.add(call);
        if (constructs && receiver != null && receiver.kind == Value.Kind.RESULT) {
            receiver.call = call;
        }
        Value result = null;
        if (name.equals("requireNonNull") || name.equals("checkNotNull")) {
            result = arguments.length > 0 ? arguments[0] : null;
        } else if (receiver != null && receiver.kind == Value.Kind.FIELD && internalOwner.startsWith("java/util/")) {
            result = useCollection(receiver, name, arguments);
        }
        if (result == null && returned.getSort() == Type.OBJECT) {
            result = new Value(Value.Kind.RESULT, nameOf(returned));
            result.call = call;
        }
        push(result == null ? Value.UNKNOWN : result, returned.getSize());
    }

    @Override
    public void visitInvokeDynamicInsn(String name, String descriptor, Handle bootstrap, Object... constants) {
        Value[] captured = popArguments(descriptor);
        Value result = Value.UNKNOWN;
        if (bootstrap.getOwner().endsWith("/LambdaMetafactory")
                && constants.length > 1
                && constants[1] instanceof Handle) {
            Handle target = (Handle) constants[1];
            boolean onInstance =
                    target.getTag() != Opcodes.H_INVOKESTATIC && target.getTag() != Opcodes.H_NEWINVOKESPECIAL;
            boolean bound = onInstance && captured.length > 0;
            Value receiver = bound ? captured[0] : onInstance ? Value.UNKNOWN : null;
            Value[] arguments = bound ? Arrays.copyOfRange(captured, 1, captured.length) : captured;
            Call call = new Call(method, line, target, receiver, arguments);
            StringBuilder references = new StringBuilder();
            for (Type type : Type.getArgumentTypes(descriptor)) {
                references.append(type.getSort() >= Type.ARRAY ? type.getDescriptor() : "");
            }
            call.captures = references.toString();
            method.calls.add(call);
            result = new Value(Value.Kind.LAMBDA, "");
            result.call = call;
        }
        push(result, Type.getReturnType(descriptor).getSize());
    }

    /** Returns the element that the call gives, if it gives one. */
    private @Nullable Value useCollection(Value collection, String name, Value[] arguments) {
        if (Text.startsWithAny(name, "add", "put", "offer", "push", "set") && arguments.length > 0) {
            store(collection.element(), arguments[arguments.length - 1], true);
            return null;
        }
        boolean removes = Text.startsWithAny(name, "remove", "poll", "pop", "take");
        method.removes |= removes;
        boolean gives =
                removes || Text.startsWithAny(name, "get", "peek", "element", "compute", "iterator", "values", "next");
        return gives ? collection.element() : null;
    }

    private void store(Value field, Value value, boolean reference) {
        if (field.kind != Value.Kind.FIELD) {
            return;
        }
        method.storesArgument |= value.kind == Value.Kind.PARAMETER;
        for (Value part : value.call != null && value.call.constructs() ? value.call.arguments : Value.NONE) {
            method.storesArgument |= part.kind == Value.Kind.PARAMETER;
        }
        if (reference && value.kind != Value.Kind.NULL) {
            field.stored = value;
            method.owner.stores.add(field);
        }
    }

    private void shuffle(int opcode) {
        List<Value> stack = state.stack;
        if (opcode <= Opcodes.POP2) {
            pop(opcode - Opcodes.POP + 1);
            return;
        }
        boolean swaps = opcode == Opcodes.SWAP;
        int copied = opcode >= Opcodes.DUP2 && !swaps ? 2 : 1;
        int skipped = swaps ? 1 : (opcode - Opcodes.DUP) % 3;
        while (stack.size() < copied + skipped) {
            stack.add(0, Value.UNKNOWN);
        }
        int top = stack.size();
        stack.addAll(top - copied - skipped, new ArrayList<>(stack.subList(top - copied, top)));
        pop(swaps ? 1 : 0);
    }

    private void closeLoop(List<Call> body) {
        int end = line;
        for (Call call : body) {
            end = Math.max(end, call.line);
        }
        for (Call call : body) {
            call.loopEnd = Math.max(call.loopEnd, end);
        }
    }

    private void jump(Label target) {
        Integer before = callsBefore.get(target);
        if (before != null) {
            closeLoop(method.calls.subList(before, method.calls.size()));
        }
        State earlier = jumps.get(target);
        jumps.put(target, earlier == null ? state.copy() : earlier.merge(state));
    }

    private Value[] popArguments(String descriptor) {
        Type[] types = Type.getArgumentTypes(descriptor);
        Value[] arguments = types.length == 0 ? Value.NONE : new Value[types.length];
        for (int index = types.length - 1; index >= 0; index--) {
            arguments[index] = pop(types[index].getSize());
        }
        return arguments;
    }

    /** Returns the deepest of the words. */
    private Value pop(int words) {
        Value value = Value.UNKNOWN;
        for (int word = 0; word < words; word++) {
            value = state.stack.isEmpty() ? Value.UNKNOWN : state.stack.remove(state.stack.size() - 1);
        }
        return value;
    }

    private void push(Value value, int words) {
        for (int word = 0; word < words; word++) {
            state.stack.add(value);
        }
    }

    /** Changes the stack's height, and leaves something unknown on top. */
    private void replace(int change) {
        pop(change > 0 ? 0 : 1 - change);
        push(Value.UNKNOWN, 1);
    }

    private static String nameOf(Type type) {
        return type.getSort() == Type.OBJECT ? ClassCode.binaryName(type.getInternalName()) : "";
    }

    private static boolean isNoise(String owner) {
        return owner.startsWith("java/lang/")
                && Text.startsWithAny(
                        owner.substring("java/lang/".length()),
                        "String",
                        "Integer",
                        "Long",
                        "Boolean",
                        "Double",
                        "Math");
    }

    private static final class State {
        final List<Value> stack = new ArrayList<>();
        final Map<Integer, Value> locals = new HashMap<>();

        State copy() {
            State copy = new State();
            copy.stack.addAll(stack);
            copy.locals.putAll(locals);
            return copy;
        }

        State merge(State other) {
            for (int index = 0; index < Math.min(stack.size(), other.stack.size()); index++) {
                stack.set(index, stack.get(index).merge(other.stack.get(index)));
            }
            for (Map.Entry<Integer, Value> local : locals.entrySet()) {
                local.setValue(local.getValue().merge(other.locals.getOrDefault(local.getKey(), Value.UNKNOWN)));
            }
            return this;
        }
    }
}
