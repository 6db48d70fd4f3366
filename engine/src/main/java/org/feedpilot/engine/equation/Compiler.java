package org.feedpilot.engine.equation;

import static org.objectweb.asm.Opcodes.ACC_FINAL;
import static org.objectweb.asm.Opcodes.ACC_PUBLIC;
import static org.objectweb.asm.Opcodes.ACC_STATIC;
import static org.objectweb.asm.Opcodes.ALOAD;
import static org.objectweb.asm.Opcodes.DADD;
import static org.objectweb.asm.Opcodes.DALOAD;
import static org.objectweb.asm.Opcodes.DASTORE;
import static org.objectweb.asm.Opcodes.DDIV;
import static org.objectweb.asm.Opcodes.DLOAD;
import static org.objectweb.asm.Opcodes.DMUL;
import static org.objectweb.asm.Opcodes.DSTORE;
import static org.objectweb.asm.Opcodes.DSUB;
import static org.objectweb.asm.Opcodes.INVOKESPECIAL;
import static org.objectweb.asm.Opcodes.INVOKESTATIC;
import static org.objectweb.asm.Opcodes.RETURN;
import static org.objectweb.asm.Opcodes.V17;

import java.lang.invoke.MethodHandles;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.MethodTooLargeException;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Type;

/** Turns terms into straight-line bytecode, with each shared term in a local variable. */
final class Compiler {
  /** HotSpot never compiles a method above 8,000 bytes, and a term takes up to 15. */
  private static final int TERMS_PER_METHOD = 450;

  private static final String NAME = Type.getInternalName(Compiler.class) + "Kernel";
  private static final String SIGNATURE = "([D[D)V";
  private static final String OBJECT = Type.getInternalName(Object.class);

  private final List<Term> terms;
  private final MethodVisitor code;
  private final Map<Integer, Integer> slots = new HashMap<>();
  private int size;

  private Compiler(List<Term> terms, MethodVisitor code) {
    this.terms = terms;
    this.code = code;
  }

  static Kernel compile(List<Term> terms, List<Term> outputs) {
    var type = new ClassWriter(ClassWriter.COMPUTE_MAXS);
    type.visit(
        V17, ACC_FINAL, NAME, null, OBJECT, new String[] {Type.getInternalName(Kernel.class)});
    MethodVisitor constructor = type.visitMethod(0, "<init>", "()V", null, null);
    constructor.visitVarInsn(ALOAD, 0);
    constructor.visitMethodInsn(INVOKESPECIAL, OBJECT, "<init>", "()V", false);
    finish(constructor);
    MethodVisitor evaluate = type.visitMethod(ACC_PUBLIC, "evaluate", SIGNATURE, null, null);
    for (int next = 0; next < outputs.size(); ) {
      String part = "from" + next;
      evaluate.visitVarInsn(ALOAD, 1);
      evaluate.visitVarInsn(ALOAD, 2);
      evaluate.visitMethodInsn(INVOKESTATIC, NAME, part, SIGNATURE, false);
      MethodVisitor code = type.visitMethod(ACC_STATIC, part, SIGNATURE, null, null);
      next = new Compiler(terms, code).fill(outputs, next);
    }
    finish(evaluate);
    try {
      Class<?> kernel =
          MethodHandles.lookup().defineHiddenClass(type.toByteArray(), true).lookupClass();
      return (Kernel) kernel.getDeclaredConstructor().newInstance();
    } catch (MethodTooLargeException e) {
      throw new IllegalArgumentException("the equations are too long to compile", e);
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("A compiled kernel did not load", e);
    }
  }

  /** Emits outputs until the method is full, and returns the first one left. */
  private int fill(List<Term> outputs, int first) {
    int next = first;
    for (; next < outputs.size(); next++) {
      Term output = outputs.get(next);
      if (output.isZero()) {
        continue;
      }
      BitSet missing = missing(output);
      if (size > 0 && size + missing.cardinality() > TERMS_PER_METHOD) {
        break;
      }
      size += missing.cardinality() + 1;
      missing.stream().forEach(id -> compute(terms.get(id)));
      code.visitVarInsn(ALOAD, 1);
      code.visitLdcInsn(next);
      load(output.id);
      code.visitInsn(DASTORE);
    }
    finish(code);
    return next;
  }

  private BitSet missing(Term output) {
    var missing = new BitSet();
    missing.set(output.id);
    for (int id = output.id; id >= 0; id = missing.previousSetBit(id - 1)) {
      Term term = terms.get(id);
      if (slots.containsKey(id) || term.operation == Operation.CONSTANT) {
        missing.clear(id);
      } else if (term.left >= 0) {
        missing.set(term.left);
        missing.set(term.right);
      }
    }
    return missing;
  }

  private void compute(Term term) {
    if (term.operation == Operation.INPUT) {
      code.visitVarInsn(ALOAD, 0);
      code.visitLdcInsn((int) term.number);
    } else {
      load(term.left);
      if (term.operation.isBinary()) {
        load(term.right);
      }
    }
    switch (term.operation) {
      case INPUT -> code.visitInsn(DALOAD);
      case ADD -> code.visitInsn(DADD);
      case SUBTRACT -> code.visitInsn(DSUB);
      case MULTIPLY -> code.visitInsn(DMUL);
      case DIVIDE -> code.visitInsn(DDIV);
      case STEP, FINITE -> call(Operation.class, term.operation);
      default -> call(Math.class, term.operation);
    }
    int slot = 2 + 2 * slots.size();
    slots.put(term.id, slot);
    code.visitVarInsn(DSTORE, slot);
  }

  private void call(Class<?> owner, Operation operation) {
    String name = operation.name().toLowerCase(Locale.ROOT);
    String signature = operation.isBinary() ? "(DD)D" : "(D)D";
    code.visitMethodInsn(INVOKESTATIC, Type.getInternalName(owner), name, signature, false);
  }

  private void load(int id) {
    Integer slot = slots.get(id);
    if (slot == null) {
      code.visitLdcInsn(terms.get(id).number);
    } else {
      code.visitVarInsn(DLOAD, slot);
    }
  }

  private static void finish(MethodVisitor method) {
    method.visitInsn(RETURN);
    method.visitMaxs(0, 0);
    method.visitEnd();
  }
}
