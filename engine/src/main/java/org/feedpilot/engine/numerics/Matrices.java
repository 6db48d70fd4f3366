package org.feedpilot.engine.numerics;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.mult.MatrixVectorMult_DDRM;

/**
 * EJML's operations as expressions. Unlike its own, they all accept an empty matrix, and products
 * run in vector lanes: see {@link Vectors}.
 */
public final class Matrices {
  private Matrices() {}

  public static DMatrixRMaj product(DMatrixRMaj a, DMatrixRMaj b) {
    double[][] rows = b.get2DData();
    var product = new DMatrixRMaj(a.numRows, b.numCols);
    for (int i = 0; i < a.numRows; i++) {
      double[] sums = new double[b.numCols];
      Vectors.addRows(sums, row(a, i), rows);
      System.arraycopy(sums, 0, product.data, i * sums.length, sums.length);
    }
    return product;
  }

  /** Ax, three rows at a time, since one sum alone would wait for each of its additions. */
  public static double[] product(DMatrixRMaj a, double[] x) {
    double[] product = new double[a.numRows];
    for (int i = 0; i < product.length; i += 3) {
      int j = Math.min(i + 1, product.length - 1);
      int k = Math.min(i + 2, product.length - 1);
      double first = 0;
      double second = 0;
      double third = 0;
      for (int c = 0; c < x.length; c++) {
        first += a.data[i * a.numCols + c] * x[c];
        second += a.data[j * a.numCols + c] * x[c];
        third += a.data[k * a.numCols + c] * x[c];
      }
      product[i] = first;
      product[j] = second;
      product[k] = third;
    }
    return product;
  }

  /** x'A. */
  public static double[] product(double[] x, DMatrixRMaj a) {
    var product = new DMatrixRMaj(a.numCols, 1);
    MatrixVectorMult_DDRM.multTransA_small(a, DMatrixRMaj.wrap(x.length, 1, x), product);
    return product.data;
  }

  public static DMatrixRMaj transposed(DMatrixRMaj a) {
    return CommonOps_DDRM.transpose(a, null);
  }

  /** A'A. */
  public static DMatrixRMaj gram(DMatrixRMaj a) {
    double[][] rows = a.get2DData();
    double[] column = new double[a.numRows];
    var gram = new DMatrixRMaj(a.numCols, a.numCols);
    for (int i = 0; i < a.numCols; i++) {
      for (int k = 0; k < column.length; k++) {
        column[k] = rows[k][i];
      }
      double[] sums = new double[i + 1];
      Vectors.addRows(sums, column, rows);
      for (int j = 0; j <= i; j++) {
        gram.unsafe_set(i, j, sums[j]);
        gram.unsafe_set(j, i, sums[j]);
      }
    }
    return gram;
  }

  /** The identity matrix, as its rows. */
  public static double[][] identity(int size) {
    return CommonOps_DDRM.identity(size).get2DData();
  }

  public static double[] row(DMatrixRMaj a, int i) {
    return Arrays.copyOfRange(a.data, i * a.numCols, (i + 1) * a.numCols);
  }

  /** The columns from {@code first} up to {@code end}. */
  public static DMatrixRMaj part(DMatrixRMaj a, int first, int end) {
    return pick(a, IntStream.range(0, a.numRows).toArray(), IntStream.range(first, end).toArray());
  }

  public static DMatrixRMaj pick(DMatrixRMaj a, int[] rows, int[] columns) {
    return CommonOps_DDRM.extract(a, rows, rows.length, columns, columns.length, null);
  }

  /** The diagonal of AA'. */
  public static double[] rowSquares(DMatrixRMaj a) {
    double[] squares = new double[a.numRows];
    for (int k = 0; k < a.getNumElements(); k++) {
      squares[k / a.numCols] += a.data[k] * a.data[k];
    }
    return squares;
  }

  /** mean + root z. */
  public static double[] affine(double[] mean, DMatrixRMaj root, double[] z) {
    return Vectors.plus(mean, 1, product(root, z));
  }
}
