/*
 * Looking up by VIN, plate or document number, as SQL. For this folder alone.
 *
 * A stored key keeps the letters that it was written with. These conditions find every key of the
 * same shape: the plain one by the column's own index, and any other by the index of odd keys.
 */
#ifndef STORE_SPELLINGS_H
#define STORE_SPELLINGS_H

#define SPELT_LIKE(table, column, shape, odd, key)                                                 \
	column " = ANY (ARRAY(SELECT " shape "(" key ") UNION ALL SELECT s." column " FROM " table \
	       " s WHERE " odd "(s." column ") AND " shape "(s." column ") = " shape "(" key ")))"

#define HAS_VIN(table, key) SPELT_LIKE(table, "vin_key", "vin_shape", "vin_odd", key)
#define HAS_PLATE(table, key) SPELT_LIKE(table, "plate_key", "shape", "odd", key)
#define HAS_DOCUMENT(table, key) SPELT_LIKE(table, "document_key", "shape", "odd", key)

#endif
