package dev.qtrace.agent.instrument.plan;

import dev.qtrace.agent.probe.control.Items;
import dev.qtrace.agent.probe.control.Text;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.JumpInsnNode;
import org.objectweb.asm.tree.LineNumberNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.VarInsnNode;

/** What one pass over a method's code finds: all that is needed to decide on its rewriting, and to do it. */
public final class MethodShape {
    private static final List<String> OPERATIONS =
            Arrays.asList("offer", "relaxedOffer", "fill", "poll", "relaxedPoll", "drain");

    final int access;
    public final String name;
    public final String descriptor;
    private final String className;

    public final int maxLocals;
    public int returnCount;
    public final boolean hasCode;
    public boolean overwritesThis;
    public boolean hasCallSites;
    public boolean hasCas;
    boolean locks;
    boolean synchronizes;

    public boolean notifies;
    /** It waits or signals. */
    boolean coordinates;

    /** It leaves inserts or removals to another method of a queue. */
    boolean callsOperation;

    /** A constructor that starts with {@code this(...)}. */
    public boolean delegates;

    /** A constructor that leaves its collection to another constructor or to the queue's methods. */
    public boolean passesCollectionOn;

    /** It jumps backwards. */
    boolean loops;

    /** Both are 0 unless the class was read with its line numbers. */
    int firstLine;

    int lastLine;

    /** The field of a collection from which it moves its argument to another, as a pool does with what it had leased. */
    @Nullable
    String returnsFrom;

    /** The collection that was loaded from a field since the last call, and the local variable that was loaded last. */
    private @Nullable String loadedField;

    private int loadedLocal;
    private @Nullable String removedFrom;

    /** How many {@code new} instructions still await their constructor call. */
    private int unconstructed;

    MethodShape(String className, MethodNode code) {
        this.className = className;
        access = code.access;
        name = code.name;
        descriptor = code.desc;
        maxLocals = code.maxLocals;
        hasCode = code.instructions.size() > 0;
        synchronizes = (access & Opcodes.ACC_SYNCHRONIZED) != 0;
        for (AbstractInsnNode instruction : code.instructions) {
            note(instruction, code.instructions);
        }
    }

    static boolean isObject(Type type) {
        return type.getSort() == Type.OBJECT || type.getSort() == Type.ARRAY;
    }

    public static boolean isNotify(int opcode, String name, String descriptor) {
        return opcode != Opcodes.INVOKESTATIC
                && descriptor.equals("()V")
                && (name.equals("notify") || name.equals("notifyAll"));
    }

    /** Whether it is a call such as {@code add(element)} or {@code addFirst(element)}. */
    public static boolean isAdd(String name, String descriptor) {
        return Text.startsWithAny(name, "add", "offer", "push") && descriptor.startsWith("(Ljava/lang/Object;)");
    }

    public static boolean isRemove(String name, String descriptor) {
        return name.equals("remove") && descriptor.equals("(Ljava/lang/Object;)Z");
    }

    public boolean takesLock() {
        return locks || synchronizes;
    }

    boolean isPublic() {
        return (access & Opcodes.ACC_PUBLIC) != 0;
    }

    public boolean isStatic() {
        return (access & Opcodes.ACC_STATIC) != 0;
    }

    public boolean isConstructor() {
        return name.equals("<init>");
    }

    /** Whether code outside the class can call it on an instance. A bridge only forwards, and so does not count. */
    boolean isEntryPoint() {
        int hidden = Opcodes.ACC_PRIVATE | Opcodes.ACC_STATIC | Opcodes.ACC_SYNTHETIC | Opcodes.ACC_BRIDGE;
        return hasCode && (access & hidden) == 0 && !isConstructor();
    }

    boolean mayBeAt(String method, int line) {
        return name.equals(method) && (line <= 0 || (firstLine <= line && line <= lastLine));
    }

    boolean isOneOf(String names) {
        return Arrays.asList(names.split(" ", -1)).contains(name);
    }

    /** Whether the name is one of the verbs, alone or as its first word. */
    boolean startsWithOneOf(String verbs) {
        Predicate<String> starts = verb -> name.startsWith(verb) && Character.isUpperCase(name.charAt(verb.length()));
        return isOneOf(verbs) || Items.any(Arrays.asList(verbs.split(" ", -1)), starts);
    }

    public Type[] arguments() {
        return Type.getArgumentTypes(descriptor);
    }

    boolean returns(int sort) {
        return Type.getReturnType(descriptor).getSort() == sort;
    }

    boolean returnsObject() {
        return isObject(Type.getReturnType(descriptor));
    }

    /** The local variable of the first argument that is an object, or -1. */
    public int firstObjectArgument() {
        int local = 1;
        for (Type argument : arguments()) {
            if (isObject(argument) && !argument.getDescriptor().endsWith("/TimeUnit;")) {
                return local;
            }
            local += argument.getSize();
        }
        return -1;
    }

    private void note(AbstractInsnNode instruction, InsnList all) {
        int opcode = instruction.getOpcode();
        returnCount += opcode >= Opcodes.IRETURN && opcode <= Opcodes.RETURN ? 1 : 0;
        synchronizes |= opcode == Opcodes.MONITORENTER;
        unconstructed += opcode == Opcodes.NEW ? 1 : 0;
        if (instruction instanceof VarInsnNode) {
            loadedLocal = ((VarInsnNode) instruction).var;
            overwritesThis |= loadedLocal == 0 && opcode >= Opcodes.ISTORE && opcode <= Opcodes.ASTORE;
        } else if (instruction instanceof FieldInsnNode) {
            FieldInsnNode field = (FieldInsnNode) instruction;
            boolean own = opcode == Opcodes.GETFIELD && field.owner.equals(className);
            loadedField = own && field.desc.startsWith("Ljava/util/") ? field.name : null;
        } else if (instruction instanceof MethodInsnNode) {
            MethodInsnNode call = (MethodInsnNode) instruction;
            noteCall(opcode, call.owner, call.name, call.desc);
        } else if (instruction instanceof JumpInsnNode) {
            loops |= all.indexOf(((JumpInsnNode) instruction).label) < all.indexOf(instruction);
        } else if (instruction instanceof LineNumberNode) {
            int line = ((LineNumberNode) instruction).line;
            firstLine = firstLine == 0 ? line : Math.min(firstLine, line);
            lastLine = Math.max(lastLine, line);
        }
    }

    private void noteCall(int opcode, String owner, String callee, String calleeDescriptor) {
        if (callee.equals("<init>")) {
            if (unconstructed > 0) {
                unconstructed--;
            } else {
                delegates = owner.equals(className);
                passesCollectionOn |= calleeDescriptor.contains("Ljava/util/Collection;");
            }
            return;
        }
        passesCollectionOn |= owner.equals(className) && (callee.startsWith("add") || callee.startsWith("offer"));
        noteMove(callee, calleeDescriptor);
        callsOperation |= OPERATIONS.contains(callee);
        notifies |= isNotify(opcode, callee, calleeDescriptor);
        CallSite site = CallSite.of(opcode, owner, callee, calleeDescriptor);
        if (site != null) {
            hasCallSites = true;
            hasCas |= (site == CallSite.CAS || site == CallSite.EXCHANGE) && !CallSite.isCasName(name);
            locks |= site == CallSite.LOCK;
            coordinates |= site == CallSite.CONDITION || site == CallSite.MONITOR || site == CallSite.TIMED_WAIT;
        }
    }

    private void noteMove(String callee, String calleeDescriptor) {
        if (loadedField != null && loadedLocal == firstObjectArgument()) {
            if (isRemove(callee, calleeDescriptor)) {
                removedFrom = loadedField;
            } else if (isAdd(callee, calleeDescriptor) && !loadedField.equals(removedFrom)) {
                returnsFrom = removedFrom;
            }
        }
        loadedField = null;
    }
}
