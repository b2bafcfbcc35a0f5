"""The stresses that users give: tables, files, expressions and nominal loads."""
