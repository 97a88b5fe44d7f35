/* cmocka fixtures that make a new, empty working directory, and remove it with its files. */
#ifndef CN_TESTS_SCRATCH_FOLDER_H
#define CN_TESTS_SCRATCH_FOLDER_H

int scratch_folder_enter(void **state);
int scratch_folder_leave(void **state);

#endif
