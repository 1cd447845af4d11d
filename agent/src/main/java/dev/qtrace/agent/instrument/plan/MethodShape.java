package dev.qtrace.agent.instrument.plan;

import dev.qtrace.agent.probe.control.Text;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Label;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/** What one pass over a method's code finds: all that is needed to decide on its rewriting, and to do it. */
public final class MethodShape extends MethodVisitor {
    private static final List<String> OPERATIONS =
            Arrays.asList("offer", "relaxedOffer", "fill", "poll", "relaxedPoll", "drain");

    final int access;
    public final String name;
    public final String descriptor;
    private final String className;

    public int maxLocals;
    public int returnCount;
    public boolean hasCode;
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

    private final Set<Label> passed = new HashSet<>();

    /** How many {@code new} instructions still await their constructor call. */
    private int unconstructed;

    MethodShape(String className, int access, String name, String descriptor) {
        super(Opcodes.ASM9);
        this.className = className;
        this.access = access;
        this.name = name;
        this.descriptor = descriptor;
        synchronizes = (access & Opcodes.ACC_SYNCHRONIZED) != 0;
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

    boolean isOneOf(String names) {
        return Arrays.asList(names.split(" ", -1)).contains(name);
    }

    /** Whether the name is one of the verbs, alone or as its first word. */
    boolean startsWithOneOf(String verbs) {
        for (String verb : verbs.split(" ", -1)) {
            if (name.equals(verb) || (name.startsWith(verb) && Character.isUpperCase(name.charAt(verb.length())))) {
                return true;
            }
        }
        return false;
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

    @Override
    public void visitCode() {
        hasCode = true;
    }

    @Override
    public void visitLabel(Label label) {
        passed.add(label);
    }

    @Override
    public void visitJumpInsn(int opcode, Label target) {
        loops |= passed.contains(target);
    }

    @Override
    public void visitLineNumber(int line, Label start) {
        firstLine = firstLine == 0 ? line : Math.min(firstLine, line);
        lastLine = Math.max(lastLine, line);
    }

    @Override
    public void visitInsn(int opcode) {
        returnCount += opcode >= Opcodes.IRETURN && opcode <= Opcodes.RETURN ? 1 : 0;
        synchronizes |= opcode == Opcodes.MONITORENTER;
    }

    @Override
    public void visitVarInsn(int opcode, int local) {
        overwritesThis |= local == 0 && opcode >= Opcodes.ISTORE && opcode <= Opcodes.ASTORE;
        loadedLocal = local;
    }

    @Override
    public void visitFieldInsn(int opcode, String owner, String field, String type) {
        boolean own = opcode == Opcodes.GETFIELD && owner.equals(className);
        loadedField = own && type.startsWith("Ljava/util/") ? field : null;
    }

    @Override
    public void visitTypeInsn(int opcode, String type) {
        unconstructed += opcode == Opcodes.NEW ? 1 : 0;
    }

    @Override
    public void visitMethodInsn(int opcode, String owner, String callee, String calleeDescriptor, boolean onInterface) {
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

    @Override
    public void visitMaxs(int maxStack, int locals) {
        maxLocals = locals;
        passed.clear();
    }
}
