package dev.qtrace.agent.instrument.rewrite;

import dev.qtrace.agent.instrument.plan.MethodShape;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.AnnotationVisitor;
import org.objectweb.asm.Label;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.TypePath;

/**
 * The local variables that rewriting adds after a method's own. It is the last visitor before the writer, and adds
 * those that live through the method to each of its frames.
 */
final class AddedLocals extends MethodVisitor {
    private static final int LASTING = 4;
    private static final int ALL = 10;
    private static final int EXTRA_STACK = 7;

    // These are set on entry, if they are used.
    final int use;
    final int element;
    final int counter;
    final int cells;

    // These live for a few instructions, with no frame among them. The first and last take two slots.
    final int result;
    final int expected;
    final int update;
    final int sequence;

    private final Object[] lastingTypes = new Object[LASTING];
    private final boolean writesFrames;

    AddedLocals(MethodVisitor writer, MethodShape method, boolean writesFrames) {
        super(Opcodes.ASM9, writer);
        this.writesFrames = writesFrames;
        use = method.maxLocals;
        element = use + 1;
        counter = use + 2;
        cells = use + 3;
        result = use + LASTING;
        expected = result + 2;
        update = result + 3;
        sequence = result + 4;
        Arrays.fill(lastingTypes, Opcodes.TOP);
    }

    /** Stores the top of the stack in a variable that lasts to the method's end. */
    void define(int local, Object frameType) {
        lastingTypes[local - use] = frameType;
        super.visitVarInsn(Opcodes.INTEGER.equals(frameType) ? Opcodes.ISTORE : Opcodes.ASTORE, local);
    }

    boolean isDefined(int local) {
        return !Opcodes.TOP.equals(lastingTypes[local - use]);
    }

    /** Starts an added exception handler, which sees none of the method's own variables. */
    void handler(Label label, @Nullable Object resultType) {
        super.visitLabel(label);
        if (writesFrames) {
            List<Object> types = new ArrayList<>(Collections.nCopies(use, Opcodes.TOP));
            types.addAll(Arrays.asList(lastingTypes));
            types.set(cells, Opcodes.TOP);
            if (resultType != null) {
                types.add(resultType);
            }
            super.visitFrame(Opcodes.F_NEW, types.size(), types.toArray(), 1, new Object[] {"java/lang/Throwable"});
        }
    }

    @Override
    public void visitFrame(int kind, int localCount, Object[] locals, int stackCount, Object[] stack) {
        List<Object> types = new ArrayList<>();
        int slots = 0;
        for (int index = 0; index < localCount; index++) {
            types.add(locals[index]);
            slots += Opcodes.LONG.equals(locals[index]) || Opcodes.DOUBLE.equals(locals[index]) ? 2 : 1;
        }
        types.addAll(Collections.nCopies(use - slots, Opcodes.TOP));
        types.addAll(Arrays.asList(lastingTypes));
        super.visitFrame(Opcodes.F_NEW, types.size(), types.toArray(), stackCount, stack);
    }

    /** Dropped, because it names a handler by its position, which has changed. Reflection cannot see it. */
    @Override
    public @Nullable AnnotationVisitor visitTryCatchAnnotation(
            int reference, @Nullable TypePath path, String descriptor, boolean visible) {
        return null;
    }

    @Override
    public void visitMaxs(int maxStack, int maxLocals) {
        super.visitMaxs(maxStack + EXTRA_STACK, use + ALL);
    }
}
