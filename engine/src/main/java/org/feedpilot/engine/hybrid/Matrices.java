package org.feedpilot.engine.hybrid;

import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/** EJML's operations as expressions. Unlike its own, they all accept an empty matrix. */
final class Matrices {
  private Matrices() {}

  static DMatrixRMaj product(DMatrixRMaj a, DMatrixRMaj b) {
    var product = new DMatrixRMaj(a.numRows, b.numCols);
    return a.getNumElements() == 0 || b.numCols == 0 ? product : CommonOps_DDRM.mult(a, b, product);
  }

  /** AB, with B as its rows. It is several times faster: see {@link #add}. */
  static DMatrixRMaj product(DMatrixRMaj a, double[][] b, int columns) {
    var product = new DMatrixRMaj(a.numRows, columns);
    for (int i = 0; i < a.numRows; i++) {
      double[] sums = new double[columns];
      for (int k = 0; k < b.length; k++) {
        add(sums, a.unsafe_get(i, k), b[k]);
      }
      System.arraycopy(sums, 0, product.data, i * columns, columns);
    }
    return product;
  }

  static double[] product(DMatrixRMaj a, double[] x) {
    return product(a, DMatrixRMaj.wrap(x.length, 1, x)).data;
  }

  static DMatrixRMaj transposed(DMatrixRMaj a) {
    return CommonOps_DDRM.transpose(a, null);
  }

  /** a + times b. */
  static double[] plus(double[] a, double times, double[] b) {
    return IntStream.range(0, a.length).mapToDouble(k -> a[k] + times * b[k]).toArray();
  }

  /** Element by element. */
  static double[] times(double[] a, double[] b) {
    return IntStream.range(0, a.length).mapToDouble(k -> a[k] * b[k]).toArray();
  }

  /** A'A. */
  static DMatrixRMaj gram(DMatrixRMaj a) {
    double[][] rows = a.get2DData();
    var gram = new DMatrixRMaj(a.numCols, a.numCols);
    for (int i = 0; i < a.numCols; i++) {
      double[] sums = new double[i + 1];
      for (double[] row : rows) {
        add(sums, row[i], row);
      }
      for (int j = 0; j <= i; j++) {
        gram.unsafe_set(i, j, sums[j]);
        gram.unsafe_set(j, i, sums[j]);
      }
    }
    return gram;
  }

  /** Java vectorises a loop over whole rows, but not EJML's over parts of one array. */
  private static void add(double[] sums, double times, double[] row) {
    for (int j = 0; j < sums.length; j++) {
      sums[j] += times * row[j];
    }
  }

  /** The columns from {@code first} up to {@code end}. */
  static DMatrixRMaj part(DMatrixRMaj a, int first, int end) {
    return pick(a, IntStream.range(0, a.numRows).toArray(), IntStream.range(first, end).toArray());
  }

  static DMatrixRMaj pick(DMatrixRMaj a, int[] rows, int[] columns) {
    return CommonOps_DDRM.extract(a, rows, rows.length, columns, columns.length, null);
  }

  /** The diagonal of AA'. */
  static double[] rowSquares(DMatrixRMaj a) {
    double[] squares = new double[a.numRows];
    for (int k = 0; k < a.getNumElements(); k++) {
      squares[k / a.numCols] += a.data[k] * a.data[k];
    }
    return squares;
  }

  /** mean + root z. */
  static double[] affine(double[] mean, DMatrixRMaj root, double[] z) {
    return plus(mean, 1, product(root, z));
  }
}
