package dev.qtrace.agent.survey.code;

import dev.qtrace.agent.probe.control.Text;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.InsnNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.LineNumberNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.TryCatchBlockNode;
import org.objectweb.asm.tree.TypeInsnNode;
import org.objectweb.asm.tree.analysis.AnalyzerException;
import org.objectweb.asm.tree.analysis.Frame;
import org.objectweb.asm.tree.analysis.SourceValue;

/**
 * Runs once through a method, and notes its calls and stores with where their operands came from. ASM's frames tell which
 * instructions can have made an operand. Paths that jump forward are merged. Loops are not iterated, as ASM's analyzer
 * would at three times the cost, so a local that a loop changes is known by its first value.
 */
final class Simulation {

    private static final String[] NOISE = {
        "java/lang/String",
        "java/lang/Integer",
        "java/lang/Long",
        "java/lang/Boolean",
        "java/lang/Double",
        "java/lang/Math"
    };

    private final MethodCode method;

    /** What the instructions so far have made, where that is known. */
    private final Map<AbstractInsnNode, Value> made = new HashMap<>();

    /** How many calls come before each label so far. */
    private final Map<AbstractInsnNode, Integer> callsBefore = new HashMap<>();

    private final Map<AbstractInsnNode, Frame<SourceValue>> jumps = new HashMap<>();
    private final Producers producers = new Producers();
    private final MethodNode code;
    private final Frame<SourceValue> frame;
    private int line = -1;

    Simulation(MethodCode method, MethodNode code) {
        this.method = method;
        this.code = code;
        frame = new Frame<>(code.maxLocals, code.maxStack);
    }

    void run() throws AnalyzerException {
        Type[] types = Type.getArgumentTypes(code.desc);
        for (int local = 0, index = (code.access & Opcodes.ACC_STATIC) == 0 ? -1 : 0; local < code.maxLocals; index++) {
            SourceValue start = index < types.length ? parameter(index, types) : producers.newValue(null);
            for (int word = 0; word < start.size; word++) {
                frame.setLocal(local++, start);
            }
        }
        boolean reachable = true;
        for (AbstractInsnNode instruction : code.instructions) {
            int opcode = instruction.getOpcode();
            if (instruction instanceof LabelNode) {
                enter(instruction, reachable);
            }
            Value result = execute(instruction);
            if (result != Value.UNKNOWN) {
                made.put(instruction, result);
            }
            if (opcode >= 0) {
                frame.execute(instruction, producers);
            }
            for (LabelNode target : Producers.targetsOf(instruction)) {
                jump(target);
            }
            reachable = Producers.fallsThrough(opcode);
        }
    }

    /** No instruction makes a parameter, so one stands in for it. {@code this} has the index -1. */
    private SourceValue parameter(int index, Type[] types) {
        Value parameter = index < 0
                ? new Value(Value.Kind.THIS, method.owner.name)
                : new Value(Value.Kind.PARAMETER, nameOf(types[index]));
        parameter.method = method;
        parameter.index = index;
        AbstractInsnNode standIn = new InsnNode(Opcodes.NOP);
        made.put(standIn, parameter);
        return new SourceValue(index < 0 ? 1 : types[index].getSize(), standIn);
    }

    private void enter(AbstractInsnNode label, boolean reachable) throws AnalyzerException {
        callsBefore.put(label, method.calls.size());
        Frame<SourceValue> jumped = jumps.remove(label);
        if (jumped != null && reachable) {
            frame.merge(jumped, producers);
        } else if (jumped != null) {
            frame.init(jumped);
        } else if (!reachable) {
            frame.clearStack();
        }
        for (TryCatchBlockNode block : code.tryCatchBlocks) {
            if (block.start == label) {
                Frame<SourceValue> caught = new Frame<>(frame);
                caught.clearStack();
                caught.push(producers.newValue(null));
                jumps.putIfAbsent(block.handler, caught);
            }
        }
    }

    private void jump(LabelNode target) throws AnalyzerException {
        if (callsBefore.containsKey(target)) {
            closeLoop(method.calls.subList(callsBefore.get(target), method.calls.size()));
        } else if (jumps.containsKey(target)) {
            jumps.get(target).merge(frame, producers);
        } else {
            jumps.put(target, new Frame<>(frame));
        }
    }

    /** Returns what the instruction makes. */
    private Value execute(AbstractInsnNode instruction) {
        int opcode = instruction.getOpcode();
        if (instruction instanceof MethodInsnNode) {
            return call((MethodInsnNode) instruction);
        } else if (instruction instanceof InvokeDynamicInsnNode) {
            return lambda((InvokeDynamicInsnNode) instruction);
        } else if (instruction instanceof FieldInsnNode) {
            return field((FieldInsnNode) instruction);
        } else if (opcode == Opcodes.NEW) {
            return new Value(Value.Kind.RESULT, ClassCode.binaryName(((TypeInsnNode) instruction).desc));
        } else if (opcode == Opcodes.LDC && ((LdcInsnNode) instruction).cst instanceof Type) {
            return new Value(Value.Kind.CLASS, nameOf((Type) ((LdcInsnNode) instruction).cst));
        } else if (opcode >= Opcodes.IALOAD && opcode <= Opcodes.SALOAD) {
            method.removes |= operand(1).kind == Value.Kind.FIELD;
            return operand(1).element();
        } else if (opcode >= Opcodes.IASTORE && opcode <= Opcodes.SASTORE) {
            store(operand(2).element(), operand(0), opcode == Opcodes.AASTORE);
        } else if (opcode >= Opcodes.IRETURN && opcode <= Opcodes.ARETURN) {
            method.returned.add(operand(0));
        } else if (instruction instanceof LineNumberNode) {
            line = ((LineNumberNode) instruction).line;
        }
        return opcode == Opcodes.ACONST_NULL ? Value.NULL : Value.UNKNOWN;
    }

    private Value field(FieldInsnNode access) {
        Type type = Type.getType(access.desc);
        Value field = Value.field(ClassCode.binaryName(access.owner), access.name, nameOf(type));
        if (access.getOpcode() == Opcodes.PUTSTATIC || access.getOpcode() == Opcodes.PUTFIELD) {
            store(field, operand(0), type.getSort() == Type.OBJECT);
        }
        return field;
    }

    private Value call(MethodInsnNode target) {
        Value[] arguments = arguments(target.desc);
        Value receiver = target.getOpcode() == Opcodes.INVOKESTATIC ? null : operand(arguments.length);
        if (Text.startsWithAny(target.owner, NOISE)) {
            // Boxing leaves an argument an argument.
            return target.name.equals("valueOf") && arguments.length == 1 ? arguments[0] : Value.UNKNOWN;
        }
        boolean constructs = target.name.equals("<init>");
        Call call = new Call(method, line, target, constructs ? null : receiver, arguments);
        method.calls.add(call);
        if (constructs && receiver != null && receiver.kind == Value.Kind.RESULT) {
            receiver.call = call;
        }
        Value result = null;
        if (target.name.equals("requireNonNull") || target.name.equals("checkNotNull")) {
            result = arguments.length > 0 ? arguments[0] : null;
        } else if (receiver != null && receiver.kind == Value.Kind.FIELD && target.owner.startsWith("java/util/")) {
            result = useCollection(receiver, target.name, arguments);
        }
        Type returned = Type.getReturnType(target.desc);
        if (result == null && returned.getSort() == Type.OBJECT) {
            result = new Value(Value.Kind.RESULT, nameOf(returned));
            result.call = call;
        }
        return result == null ? Value.UNKNOWN : result;
    }

    private Value lambda(InvokeDynamicInsnNode site) {
        if (!site.bsm.getOwner().endsWith("/LambdaMetafactory")) {
            return Value.UNKNOWN;
        }
        Value[] captured = arguments(site.desc);
        Handle body = (Handle) site.bsmArgs[1];
        boolean onInstance = body.getTag() != Opcodes.H_INVOKESTATIC && body.getTag() != Opcodes.H_NEWINVOKESPECIAL;
        boolean bound = onInstance && captured.length > 0;
        Value receiver = bound ? captured[0] : onInstance ? Value.UNKNOWN : null;
        MethodInsnNode target = new MethodInsnNode(Opcodes.NOP, body.getOwner(), body.getName(), body.getDesc());
        Call call =
                new Call(method, line, target, receiver, Arrays.copyOfRange(captured, bound ? 1 : 0, captured.length));
        StringBuilder references = new StringBuilder();
        for (Type type : Type.getArgumentTypes(site.desc)) {
            references.append(type.getSort() >= Type.ARRAY ? type.getDescriptor() : "");
        }
        call.captures = references.toString();
        call.captured = captured;
        method.calls.add(call);
        Value lambda = new Value(Value.Kind.LAMBDA, "");
        lambda.call = call;
        return lambda;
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

    private void closeLoop(List<Call> body) {
        int end = line;
        for (Call call : body) {
            end = Math.max(end, call.line);
        }
        for (Call call : body) {
            call.loopEnd = Math.max(call.loopEnd, end);
        }
    }

    private Value[] arguments(String descriptor) {
        Value[] arguments = new Value[Type.getArgumentCount(descriptor)];
        for (int index = 0; index < arguments.length; index++) {
            arguments[index] = operand(arguments.length - 1 - index);
        }
        return arguments;
    }

    /** The value with {@code above} others on top of it. No instruction makes a caught exception. */
    private Value operand(int above) {
        Set<AbstractInsnNode> makers = frame.getStack(frame.getStackSize() - 1 - above).insns;
        Value value = makers.isEmpty() ? Value.UNKNOWN : Value.NULL;
        for (AbstractInsnNode producer : makers) {
            value = value.merge(made.getOrDefault(producer, Value.UNKNOWN));
        }
        return value;
    }

    private static String nameOf(Type type) {
        return type.getSort() == Type.OBJECT ? ClassCode.binaryName(type.getInternalName()) : "";
    }
}
